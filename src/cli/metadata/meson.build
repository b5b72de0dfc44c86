part_sources += files(
  'exif.c',
  'list.c',
  'omissions.c',
  'photoshop.c',
  'profile.c',
  'revise.c',
  'xml.c',
  'xmp.c',
  'xmp_merge.c',
)
