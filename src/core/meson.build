library_sources += files(
  'bytes.c',
  'context.c',
  'image.c',
  'pages.c',
  'parallel.c',
  'plane.c',
  'portable_math.c',
  'resample.c',
)
library_sources += files(with_threads ? 'threads.c' : 'without_threads.c')
encoder_sources += files('psnr.c')
