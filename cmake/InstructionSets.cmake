# Only the kernel files get wide instructions. dispatch.c picks among them at run time, so one binary runs on any x86-64.
function(hn_add_instruction_sets target)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT MSVC)
    target_sources(${target} PRIVATE src/kernels_avx2.c src/kernels_avx512.c)
    set_source_files_properties(src/kernels_avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
    set_source_files_properties(src/kernels_avx512.c PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
    target_compile_definitions(${target} PRIVATE HN_X86_KERNELS)
  endif()
endfunction()
