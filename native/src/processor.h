#ifndef HN_PROCESSOR_H
#define HN_PROCESSOR_H

/* The widest instruction set that this processor and its system run, numbered as in hestonlu.h. The two wide ones are
 * the levels x86-64-v3 and x86-64-v4. */
int hn_processor_isa(void);

#endif
