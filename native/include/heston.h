/* HestonNative's C interface: prices, fits, trained models, POD, DMD and studies, with no .NET needed to run them.
 *
 *     heston_array strikes = {"strike", (double[]){90, 100, 110}, 3, 0};
 *     heston_answer answer;
 *     if (heston_price("type=put\nspot=100\nmaturity=1\nmodel=fit/model.json", &strikes, 1, NULL, NULL, &answer)) {
 *         puts(answer.text);
 *     }
 *     heston_free(&answer);
 *
 * Settings are NAME=VALUE lines of UTF-8, named and written as the command line's flags are. Every call can be made
 * from any thread, and fills in the answer even if it fails. Where a setting such as curve, leverage or rom names a
 * file, an array such as "curve_file" may hold that file's bytes instead.
 *
 * On Linux the first call installs handlers for SIGSEGV, SIGFPE and SIGRTMIN, and makes the process ignore SIGPIPE. A
 * fault outside the engine goes on to the handler that was there before, and a handler that you install later must pass
 * faults on likewise. The library stays loaded after dlclose. A forked child starts an engine of its own. */
#ifndef HESTON_H
#define HESTON_H

#include <stdint.h>

#if defined(_WIN32) && defined(HN_BUILDING)
#define HESTON_API __declspec(dllexport)
#elif defined(_WIN32)
#define HESTON_API __declspec(dllimport)
#else
#define HESTON_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. Unless it is HESTON_DONE, the answer's text says why. */
enum { HESTON_DONE = 0, HESTON_BAD_INPUT = 1, HESTON_STOPPED = 2, HESTON_NO_MEMORY = 3, HESTON_FAILED = 4 };

/* A trained model, a POD, a DMD, a study, a system or a stop switch. Give each to heston_release once. A forked process
 * must neither use nor release those of its parent. */
typedef struct heston_object heston_object;

/* With a width of 0 the values are doubles. Otherwise each is that many bytes of UTF-8, padded with zeros. */
typedef struct {
    const char *name;
    const void *values;
    int64_t count, width;
} heston_array;

/* A matrix stored column after column, a JSON text and a new object. Each is null where a call has none. */
typedef struct {
    double *numbers;
    int64_t rows, columns;
    char *text;
    heston_object *object;
} heston_answer;

/* The subject is the object that a call works on, and the stop is a switch. Either may be null. */
typedef int heston_call(const char *settings, const heston_array *arrays, int count, heston_object *subject,
                        heston_object *stop, heston_answer *answer);

/* Prices the rows that the arrays make, each named as a book's column is. Or it prices a book, which the setting "file"
 * names or the bytes of the array "file" hold. The subject may be a trained model. The columns are the price, its error
 * estimate, the status (0 error, 1 inexact, 2 ok) and the method (1 pde, 2 fourier, 3 rom, 4 simulation), followed by
 * those that the command line adds for greeks, risk or sensitivities. A value that is missing is NaN. The text, if any,
 * has "messages" by row, "warnings" and "notes". With frame=true a book is CSV from a program: every row counts, and an
 * empty rate is an error. */
HESTON_API heston_call heston_price;

/* The text is the list of the names of heston_price's columns, for the settings "greeks", "risk" and "sensitivities".
 */
HESTON_API heston_call heston_columns;

/* The exercise boundary of the one contract that the settings give. The columns are time, variance and spot. */
HESTON_API heston_call heston_boundary;

/* Takes a book of positions, which is given as a book is, and the flags of heston risk. The text is its JSON. */
HESTON_API heston_call heston_risk;

/* Takes the flags of heston simulate. The columns are the spot and the variance, with each path's times in a run of
 * rows. The text has "times", "discount" and "warnings". */
HESTON_API heston_call heston_simulate;

/* Fits a chain, which is given as a book is. The text is that of model.json. The columns are 0 for a call or 1 for a
 * put, the strike, the maturity, the market's and the model's price, the market's and the model's volatility, the
 * spread, the weight, and the market's and the model's American volatility, which are NaN for a European. With
 * labels=true the text also has "symbols" and "expiries". */
HESTON_API heston_call heston_calibrate;

/* The first two give a trained model, with its facts as the text. The setting "rom" names the file of the last two.
 * Without it, heston_save gives the file as a JSON string in base 64. Given "model", heston_load checks a model.json
 * and gives it as the text. Given the bytes of an array "parametric_file", it gives a study's parametric model. */
HESTON_API heston_call heston_train, heston_load, heston_save;

/* Decompose the array "snapshots", which holds one state after another, each as long as the setting "size". POD takes
 * the settings modes, energy and center, and an array "mass" that is a diagonal or a whole matrix. With the arrays
 * "mass_starts" and "mass_columns" it is a matrix in compressed rows. DMD takes step, modes, variant, amplitudes,
 * delays, stable and start_time. The columns are the modes, a complex one as two; the text has the rest. */
HESTON_API heston_call heston_pod, heston_dmd;

/* These take the setting "case" and the flags of heston study and heston profile, and give their JSON as the text.
 * heston_study also gives the snapshots as columns, unless modes=none, and a study. heston_assemble gives a system
 * without running it. */
HESTON_API heston_call heston_study, heston_profile, heston_assemble;

/* Gives what the setting "part" names. A system has mass and stiffness, with columns for each entry's row, column and
 * value, each affine term likewise, and initial, probe, loads, vertices and triangles. A study has pod, dmd-tu,
 * dmd-chen and dmd-optimised, which come as from heston_pod and heston_dmd. With vary it has model, the file of its
 * parametric model as a JSON string in base 64. A POD has weighted_modes, the mass matrix times its modes. */
HESTON_API heston_call heston_part;

/* Applies a POD to the columns of an array "project" or "lift", or gives a DMD's states at an array "times". A system
 * takes states as "advance" with the setting step_number, as "solve", or as "corners" for their values on the mesh. A
 * parametric model takes an array for each varied parameter, and gives the price, its error estimate and the
 * corrected price. */
HESTON_API heston_call heston_apply;

/* The text lists the numerical libraries, as heston doctor does. */
HESTON_API heston_call heston_doctor;

/* The first gives a new stop switch. The second throws its subject, which stops the calls that were given it. */
HESTON_API heston_call heston_switch, heston_stop;

/* Gives up the subject, which no call may be using. */
HESTON_API heston_call heston_release;

/* Frees an answer's numbers and text, but not its object. The answer may be null. */
HESTON_API void heston_free(heston_answer *answer);

#ifdef __cplusplus
}
#endif

#endif
