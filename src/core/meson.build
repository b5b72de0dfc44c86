library_sources += files('bytes.c', 'context.c', 'image.c', 'plane.c', 'portable_math.c', 'psnr.c', 'resample.c', 'rounds.c', 'threads.c')
