library_sources += files('bytes.c', 'context.c', 'image.c', 'plane.c', 'psnr.c', 'resample.c', 'threads.c')
