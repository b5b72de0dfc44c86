library_sources += files('compare.c', 'ssim.c')
