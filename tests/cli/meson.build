if not is_variable('fractile_program')
  subdir_done()
endif

output_faults = shared_module('output_faults', 'faults.c', override_options: ['b_sanitize=none'])

test(
  'cli',
  executable(
    'test-cli',
    files(
      'harness.c',
      'jpeg_files.c',
      'png_files.c',
      'test_access.c',
      'test_attractors.c',
      'test_bench.c',
      'test_commands.c',
      'test_files.c',
      'test_jpeg.c',
      'test_kept.c',
      'test_omissions.c',
      'test_outputs.c',
      'test_png.c',
      'test_profiles.c',
      'test_sets.c',
      'test_usage.c',
    ),
    c_args: [
      lcms_argument,
      '-DFAULTS_LIBRARY="@0@"'.format(output_faults.full_path()),
      '-DPROGRAM_FOLDER="@0@"'.format(meson.project_build_root() / 'src/cli'),
      '-DSANITIZED=@0@'.format((get_option('b_sanitize') != 'none').to_int()),
    ],
    dependencies: [test_deps, program_deps],
  ),
  depends: [fractile_program, output_faults],
  kwargs: test_options,
)
