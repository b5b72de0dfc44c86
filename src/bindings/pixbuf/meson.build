pixbuf_option = get_option('pixbuf').disable_auto_if(meson.is_subproject())
pixbuf_option = pixbuf_option.require(zlib_dep.found(), error_message: 'it needs zlib')
pixbuf_dep = dependency('gdk-pixbuf-2.0', required: pixbuf_option, include_type: 'system')
if not pixbuf_dep.found()
  subdir_done()
endif

# gdk-pixbuf searches one folder alone. An installation for the whole system puts the loader there,
# and any other keeps to its prefix.
is_system_wide = get_option('prefix') in ['/usr', '/usr/local']
binary_version = pixbuf_dep.get_variable('gdk_pixbuf_binary_version')
loader_dir = get_option('libdir') / 'gdk-pixbuf-2.0' / binary_version / 'loaders'
if is_system_wide
  loader_dir = pixbuf_dep.get_variable('gdk_pixbuf_moduledir')
endif

pixbuf_loader = shared_module(
  'pixbufloader-fractile',
  files('loader.c', 'options.c'),
  c_args: '-DGDK_PIXBUF_ENABLE_BACKEND',
  include_directories: public_includes,
  link_with: fractile_internal,
  link_args: hide_library_args,
  dependencies: pixbuf_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: loader_dir,
)

mime_dir = get_option('prefix') / get_option('datadir') / 'mime'
install_data('fractile.xml', install_dir: mime_dir / 'packages')
install_data('fractile.thumbnailer', install_dir: get_option('datadir') / 'thumbnailers')

query_loaders = pixbuf_dep.get_variable(
  'gdk_pixbuf_query_loaders',
  default_value: 'gdk-pixbuf-query-loaders',
)
if not meson.is_cross_build()
  meson.add_install_script(
    'register.sh',
    mime_dir,
    query_loaders,
    is_system_wide ? 'searched' : 'elsewhere',
  )
endif
