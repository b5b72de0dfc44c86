library_sources += files(
  'analyze.c',
  'compare.c',
  'denoise.c',
  'distribution.c',
  'halve.c',
  'noise.c',
  'pairs.c',
  'parents.c',
  'ssim.c',
)
