python_option = get_option('python').require(
  with_encoder and zlib_dep.found(),
  error_message: 'it needs the encoder and zlib',
)
python = import('python').find_installation(required: python_option)
if not python.found()
  subdir_done()
endif
python_dep = python.dependency(required: python_option, include_type: 'system')
if not python_dep.found()
  subdir_done()
endif

python_path = meson.current_build_dir()
native_sources = files(
  'native/decode.c',
  'native/describe.c',
  'native/encode.c',
  'native/image.c',
  'native/module.c',
  'native/session.c',
)
subdir('fractile')
