/* Fractile: a fractal image codec. Memory in, memory out.
 *
 * All work goes through a context. A context serves one thread at a time; separate contexts
 * share nothing unless they are partners. A call that fails returns a status, leaves its outputs
 * empty, and puts one line of explanation in fractile_detail().
 *
 * Start every settings struct from its defaults function. Later versions give meaning to the
 * `reserved` fields, so this one refuses any that is not zero. They may append fields to a struct
 * that the library allocates alone, such as fractile_info, but never to an array's elements.
 *
 * A build with -Dencoder=false lacks the functions that encode, and those that compare images.
 */
#ifndef FRACTILE_FRACTILE_H
#define FRACTILE_FRACTILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define FRACTILE_API __attribute__((visibility("default")))
#define FRACTILE_MUST_USE __attribute__((warn_unused_result))
#else
#define FRACTILE_API
#define FRACTILE_MUST_USE
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

typedef enum fractile_status {
    FRACTILE_OK = 0,
    FRACTILE_ERROR_ARGUMENT,    /* a setting or an image that makes no sense */
    FRACTILE_ERROR_MEMORY,      /* an allocation failed */
    FRACTILE_ERROR_LIMIT,       /* more pixels, memory or work than the caller allows */
    FRACTILE_ERROR_DAMAGED,     /* the data is cut, altered or of another kind */
    FRACTILE_ERROR_UNSUPPORTED, /* the data needs a newer version of the library */
    FRACTILE_ERROR_DEVICE,      /* the device or SIMD tier asked for is missing, or failed */
    FRACTILE_ERROR_TARGET,      /* no code is that small, or that faithful */
    FRACTILE_CANCELLED          /* the progress callback said to stop */
} fractile_status;

/* Both return static strings. */
FRACTILE_API const char *fractile_version(void);
FRACTILE_API const char *fractile_status_name(fractile_status status);

/* ---- Context ---- */

typedef struct fractile_context fractile_context;

typedef enum fractile_device {
    FRACTILE_DEVICE_AUTO = 0, /* a GPU once the work repays its start-up, otherwise the CPU */
    FRACTILE_DEVICE_CPU,
    FRACTILE_DEVICE_GPU,
    FRACTILE_DEVICE_OPENCL /* any OpenCL device, or the one at `device_index` */
} fractile_device;

typedef enum fractile_simd {
    FRACTILE_SIMD_AUTO = 0,
    FRACTILE_SIMD_SCALAR,
    FRACTILE_SIMD_AVX2,
    FRACTILE_SIMD_AVX512, /* with VNNI where the processor has it */
    FRACTILE_SIMD_NEON
} fractile_simd;

#define FRACTILE_DEFAULT_MAX_PIXELS ((uint64_t)1 << 28)
#define FRACTILE_MAX_SIDE (1 << 24)
#define FRACTILE_MAX_THREADS 1024

/* Callbacks run on the thread that called the library. */
typedef struct fractile_context_settings {
    fractile_device device; /* default: auto */
    int device_index;       /* as fractile_list_devices() counts; default -1: the best one */
    fractile_simd simd;     /* default: auto */
    int threads;            /* default 0: one for each processor */
    uint64_t max_pixels;    /* bounds every picture, in or out */
    const char *cache_path; /* a folder for compiled kernels (copied); default NULL: no cache */
    /* Receives the share done, from 0 to 1. Return false to cancel. */
    bool (*progress)(void *user, double done);
    /* Receives what went wrong without making the call fail. */
    void (*warning)(void *user, const char *message);
    void *user;
    /* For the contexts of one job, such as one for each thread of a set. They take turns at this
     * one's OpenCL device, and build its kernels once. All must have the same device settings, and
     * may be destroyed in any order. Default NULL. */
    fractile_context *partner;
#if UINTPTR_MAX < UINT64_MAX
    uint32_t reserved_half;
#endif
    uint64_t pictures; /* in the whole job, for FRACTILE_DEVICE_AUTO; default 0: unknown */
    uint64_t reserved[6];
} fractile_context_settings;

FRACTILE_API void fractile_context_defaults(fractile_context_settings *settings);

/* NULL `settings` mean the defaults. Starts no thread and opens no device. After fork(), the child
 * may use or destroy a context that was idle, unless it had opened an OpenCL device. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_context_create(const fractile_context_settings *settings, fractile_context **context);

/* Opens the device and SIMD tier that were asked for now, instead of at their first use. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_context_prepare(fractile_context *context);

/* Accepts NULL, as every function that frees does. */
FRACTILE_API void fractile_context_destroy(fractile_context *context);

/* Why the last call failed. A kernel's build log may follow the first line. The context owns
 * the text, until its next call. */
FRACTILE_API const char *fractile_detail(const fractile_context *context);

/* What ran the last call, such as "cpu (avx2, 2 threads)". Owned like fractile_detail(). */
FRACTILE_API const char *fractile_backend_name(fractile_context *context);

/* ---- Devices ---- */

typedef struct fractile_device_info {
    char name[128];
    char platform[128];
    char driver[128];
    char type[16];      /* "gpu", "cpu", "accelerator" or "other" */
    char unusable[128]; /* why the kernels cannot run on it; empty if they can */
    uint32_t compute_units;
    uint64_t memory_bytes;
    uint64_t reserved[8];
} fractile_device_info;

/* Describes up to `capacity` OpenCL devices and sets `count` to how many there are. Having
 * none, or a build without OpenCL, is no error. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_list_devices(fractile_context *context,
                                                                     fractile_device_info *devices,
                                                                     size_t capacity,
                                                                     size_t *count);

/* The tier's name ("scalar", "avx2", "avx512", "avx512-vnni", "neon"), or NULL if this processor
 * cannot run it. For FRACTILE_SIMD_AUTO, the name of the best tier. */
FRACTILE_API const char *fractile_simd_name(fractile_simd simd);

/* ---- Images ---- */

/* Interleaved samples, top row first. Alpha is not premultiplied. */
typedef struct fractile_image {
    uint32_t width, height;
    uint32_t channels; /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA */
    uint32_t depth;    /* 8 (uint8_t) or 16 (uint16_t, in the machine's byte order) */
    size_t stride;     /* bytes from one row to the next */
    void *pixels;
} fractile_image;

/* Allocates zeroed pixels without gaps between rows, within the context's pixel limit. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_image_create(fractile_context *context, uint32_t width, uint32_t height, uint32_t channels,
                      uint32_t depth, fractile_image *image);

/* Frees the pixels of an image that the library made, and empties it. */
FRACTILE_API void fractile_image_free(fractile_image *image);

/* Bytes that travel with a picture, such as a colour profile. The library does not read them. */
typedef struct fractile_metadata {
    char tag[4];
    const uint8_t *data;
    size_t size;
} fractile_metadata;

/* Errors are in units of the deeper image's samples. Equal images have an infinite PSNR. The
 * PSNRs and the RMS error leave out the pixels whose alpha is 0 in both images. */
typedef struct fractile_difference {
    double psnr;       /* over all grey or colour samples, the peak being 255 or 65535 */
    double psnr_ycbcr; /* (6 Y + Cb + Cr) / 8 in BT.601; for grey, the same as `psnr` */
    double ssim;       /* of luma */
    double rms_error;
    uint32_t max_error;
    uint32_t max_alpha_error;
    /* Perceived quality, with `first` as the original and samples taken as sRGB: 100 if equal,
     * about 90 where no loss shows, 70 for high quality, 50 for medium and 30 for low. */
    double ssimulacra2;
    uint64_t reserved[7];
} fractile_difference;

/* The images must be equally large; their channels and depths may differ. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_compare(fractile_context *context,
                                                                const fractile_image *first,
                                                                const fractile_image *second,
                                                                fractile_difference *difference);

/* Only the `psnr` of that, which is far quicker. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_psnr(fractile_context *context,
                                                             const fractile_image *first,
                                                             const fractile_image *second,
                                                             double *psnr);

/* ---- Encoding ---- */

typedef enum fractile_model {
    FRACTILE_MODEL_BLOCKS = 0, /* range blocks mapped from domain blocks */
    FRACTILE_MODEL_PROJECTED   /* a quadtree of projected IFS patches */
} fractile_model;

typedef enum fractile_target {
    FRACTILE_TARGET_QUALITY = 0, /* 0 to 100 */
    FRACTILE_TARGET_BPP,         /* bits a pixel, for the whole file; never exceeded */
    FRACTILE_TARGET_BYTES,       /* likewise */
    FRACTILE_TARGET_PSNR,        /* at least this fractile_difference.psnr */
    FRACTILE_TARGET_SCORE        /* at least this fractile_difference.ssimulacra2 */
} fractile_target;

typedef enum fractile_tune {
    FRACTILE_TUNE_AUTO = 0,   /* PSNR for a PSNR target and for 16-bit grey, otherwise perceptual */
    FRACTILE_TUNE_PERCEPTUAL, /* errors count as they show; the projected model cannot do this */
    FRACTILE_TUNE_PSNR        /* all errors count alike */
} fractile_tune;

typedef enum fractile_pool {
    FRACTILE_POOL_WINDOW = 0, /* far domains lie in a window round the range */
    FRACTILE_POOL_WHOLE       /* anywhere: time grows with the square of the pixels */
} fractile_pool;

typedef enum fractile_chroma {
    FRACTILE_CHROMA_AUTO = 0, /* 4:4:4 where the picture and the quality repay it */
    FRACTILE_CHROMA_420,
    FRACTILE_CHROMA_444
} fractile_chroma;

typedef struct fractile_encode_settings {
    fractile_target target; /* default: quality */
    double target_value;    /* default: a quality that scores about 70 on photos */
    int effort;             /* 1 to 9; default 5 */
    fractile_model model;   /* default: blocks */
    fractile_pool pool;     /* default: window */
    int isometries;         /* 1 or 8; default 8 */
    fractile_chroma chroma; /* default: auto */
    bool residual;          /* lets a leaf add a DCT of what its map leaves over */
    bool no_maps;           /* leaves get no domains, to measure what the maps are worth */
    bool classic;           /* the textbook coder; its size follows from the next two alone */
    int classic_block;      /* a power of two from 2 to 64; default 8 */
    int classic_step;       /* pixels between domains, 1 to 255; default 16 */
    bool measure;           /* fills in the result's `psnr`; default true */
    const fractile_metadata *metadata;
    size_t metadata_count;
    fractile_tune tune; /* default: auto */
    bool keep_hidden;   /* codes the colours under an alpha of 0 too, and counts all pixels alike */
    bool measure_score; /* fills in the result's `ssimulacra2` */
    uint8_t reserved_bytes[2];
    uint64_t reserved[7];
} fractile_encode_settings;

FRACTILE_API void fractile_encode_defaults(fractile_encode_settings *settings);

typedef struct fractile_encoded {
    uint8_t *data; /* the .fic file */
    size_t size;
    double psnr;           /* of the default decode; NaN if it was not measured */
    bool below_target;     /* the file is more than 2% under its size target */
    uint64_t comparisons;  /* ranges times domains times isometries searched */
    double search_seconds; /* spent in the back end; the rest is the host's share */
    double ssimulacra2;    /* of the default decode; NaN if it was not measured */
    fractile_tune tune;    /* what auto came to */
} fractile_encoded;

/* NULL `settings` mean the defaults. The bytes do not depend on the context's back end. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_encode(fractile_context *context, const fractile_image *image,
                const fractile_encode_settings *settings, fractile_encoded **encoded);

FRACTILE_API void fractile_encoded_free(fractile_encoded *encoded);

/* ---- Decoding ---- */

typedef enum fractile_start {
    FRACTILE_START_GREY = 0,
    FRACTILE_START_BLACK,
    FRACTILE_START_NOISE,
    FRACTILE_START_IMAGE /* `start_image`, of any size, stretched to fit */
} fractile_start;

#define FRACTILE_STORED_ITERATIONS (-1)
#define FRACTILE_MAX_ITERATIONS 1000000

typedef struct fractile_decode_settings {
    int iterations;       /* 0 gives the start image; default: FRACTILE_STORED_ITERATIONS */
    fractile_start start; /* default: grey */
    const fractile_image *start_image;
    double scale;           /* 1/8 to 16; default 1 */
    uint32_t width, height; /* override `scale` if set; one left at 0 keeps the proportions */
    bool filter;            /* default true */
    /* For files from strangers. Both are judged from the headers, before the work that would pass
     * them. Default 0: no bound. */
    uint64_t max_memory; /* in bytes, against the most that a file of this size can take */
    uint64_t max_work;   /* in pixels times iterations; reading the code counts as an iteration */
    uint64_t reserved[6];
} fractile_decode_settings;

FRACTILE_API void fractile_decode_defaults(fractile_decode_settings *settings);

/* NULL `settings` mean the defaults. Free `image` with fractile_image_free(). */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_decode(fractile_context *context, const uint8_t *data, size_t size,
                const fractile_decode_settings *settings, fractile_image *image);

/* The same into the caller's pixels. The target's size, which may be any up to 16 times the coded
 * one, takes the place of `scale`, `width` and `height`. Its layout need not be the file's: grey is
 * repeated, colour becomes BT.601 luma, alpha is dropped or made opaque, and the depth is rescaled.
 * Bytes between rows are left alone. After a failure, the pixels may be partly written. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_decode_into(fractile_context *context, const uint8_t *data, size_t size,
                     const fractile_decode_settings *settings, const fractile_image *target);

/* `rows` start at row `top`, and last until it returns. Return false to cancel. */
typedef bool fractile_rows_callback(void *user, uint32_t top, const fractile_image *rows);

/* Hands the pixels of fractile_decode() over in strips, from the top down and on the caller's
 * thread, so that they need never be in memory together. fractile_probe() tells their number. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_decode_rows(
    fractile_context *context, const uint8_t *data, size_t size,
    const fractile_decode_settings *settings, fractile_rows_callback *take, void *user);

/* A decode that the caller steps. It opens at the start image and ignores `iterations`. It keeps
 * no pointer to `data` or `settings`, and must be closed before its context is destroyed. */
typedef struct fractile_decoder fractile_decoder;

FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_decoder_open(fractile_context *context, const uint8_t *data, size_t size,
                      const fractile_decode_settings *settings, fractile_decoder **decoder);

/* The size and layout of what fractile_decoder_image() gives, without pixels. */
FRACTILE_API fractile_image fractile_decoder_layout(const fractile_decoder *decoder);

/* The count that fractile_decode() uses by default: the stored one, and more when enlarging. */
FRACTILE_API int fractile_decoder_iterations(const fractile_decoder *decoder);

/* Applies the operator `count` more times. `change` may be NULL; it receives the RMS difference
 * that the last of them made, in levels of an 8-bit sample. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_decoder_step(fractile_decoder *decoder,
                                                                     int count, double *change);

/* The current iterate, exactly as fractile_decode() gives it for that many iterations. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_decoder_image(fractile_decoder *decoder,
                                                                      fractile_image *image);

/* The same into a target of the decoder's size, in any layout, as fractile_decode_into() does. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_decoder_image_into(fractile_decoder *decoder, const fractile_image *target);

FRACTILE_API void fractile_decoder_close(fractile_decoder *decoder);

/* ---- Looking inside a file ---- */

/* Whether the data begins as a .fic file does. */
FRACTILE_API bool fractile_has_signature(const uint8_t *data, size_t size);

/* So many of a file's first bytes are always enough for fractile_probe(). */
#define FRACTILE_PROBE_SIZE 64

/* The size and layout that fractile_decode() would give, without pixels, from the start of a file.
 * NULL `settings` mean the defaults, and so the coded size. It verifies no checksum, and leaves
 * `max_pixels` to the decode. */
FRACTILE_API FRACTILE_MUST_USE fractile_status
fractile_probe(fractile_context *context, const uint8_t *data, size_t size,
               const fractile_decode_settings *settings, fractile_image *layout);

/* A range block, or a patch. It may reach past the picture's right and lower edges. */
typedef struct fractile_leaf {
    uint32_t x, y, width, height; /* in samples of its plane */
    uint8_t plane;                /* 0 grey or luma, 1 Cb, 2 Cr */
    bool mapped;                  /* made from a domain, or by fitted matrices */
    bool residual;
    const char *kind; /* static: "flat", "near", "far", "luma", "copy", or a patch type */
} fractile_leaf;

typedef struct fractile_bit_count {
    const char *symbol; /* static, such as "partition" or "mean" */
    double bits;
} fractile_bit_count;

typedef struct fractile_info {
    uint32_t version; /* of this file's format */
    uint32_t width, height, channels, depth;
    fractile_model model;
    fractile_chroma chroma; /* 4:4:4 for grey */
    bool classic, residual;
    int iterations;                    /* as stored by the encoder */
    const fractile_metadata *metadata; /* points into the caller's data */
    size_t metadata_count;
    /* The rest is filled in by fractile_inspect() only. */
    const fractile_leaf *leaves;
    size_t leaf_count;
    const fractile_bit_count *bit_counts; /* they add up to the file's size */
    size_t bit_count_count;
} fractile_info;

/* Both verify the checksum. The first reads only the headers, the second the whole code. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_read_info(fractile_context *context,
                                                                  const uint8_t *data, size_t size,
                                                                  fractile_info **info);
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_inspect(fractile_context *context,
                                                                const uint8_t *data, size_t size,
                                                                fractile_info **info);

FRACTILE_API void fractile_info_free(fractile_info *info);

#ifdef __cplusplus
}
#endif

#endif
