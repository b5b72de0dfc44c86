# These load the bindings into programs that have no sanitizer's runtime.
if not is_variable('fractile_program') or get_option('b_sanitize') != 'none'
  subdir_done()
endif

pytest_python = import('python').find_installation(
  modules: ['pytest', 'numpy', 'PIL'],
  required: false,
)
if not pytest_python.found()
  warning('The bindings are not tested without pytest, NumPy and Pillow')
  subdir_done()
endif
pytest_env = {'FRACTILE': fractile_program.full_path(), 'PYTHONDONTWRITEBYTECODE': '1'}

if is_variable('python_module')
  test(
    'python',
    pytest_python,
    args: ['-m', 'pytest', files('test_python.py', 'test_pillow.py')],
    env: pytest_env + {'PYTHONPATH': python_path},
    depends: [fractile_program, python_module],
    kwargs: test_options,
  )
endif

if is_variable('pixbuf_loader')
  test(
    'desktop',
    pytest_python,
    args: ['-m', 'pytest', files('test_desktop.py')],
    env: pytest_env + {'PIXBUF_LOADER': pixbuf_loader.full_path(), 'QUERY_LOADERS': query_loaders},
    depends: [fractile_program, pixbuf_loader],
    kwargs: test_options,
  )
endif
