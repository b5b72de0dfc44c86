library_sources += files(
  'bounds.c',
  'context.c',
  'decode.c',
  'decoder_pixels.c',
  'info.c',
  'models.c',
  'output_size.c',
  'start.c',
)
encoder_sources += files('encode.c', 'encode_settings.c')
if not with_encoder
  library_sources += files('without_encoder.c')
endif
