part_sources += files(
  'allocate.c',
  'exif.c',
  'jpeg_read.c',
  'metadata.c',
  'picture.c',
  'png_read.c',
  'png_write.c',
  'pnm_read.c',
  'pnm_write.c',
  'sniff.c',
)
