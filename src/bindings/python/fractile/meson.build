package_files = [
  '__init__.py',
  '_arrays.py',
  '_choices.py',
  '_decode.py',
  '_describe.py',
  '_encode.py',
  '_errors.py',
  '_native.pyi',
  '_session.py',
  'pillow.py',
  'py.typed',
]
python.install_sources(package_files, subdir: 'fractile', pure: false)

# The copies make the build folder's package whole, so that it can be imported there.
foreach name : package_files
  configure_file(input: name, output: name, copy: true)
endforeach

python_module = python.extension_module(
  '_native',
  native_sources,
  include_directories: public_includes,
  link_with: fractile_internal,
  link_args: hide_library_args,
  dependencies: python_dep,
  subdir: 'fractile',
  install: true,
  install_tag: 'python-runtime',
)
