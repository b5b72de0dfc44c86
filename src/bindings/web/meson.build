web_exports = static_library('web_exports', 'exports.c', include_directories: public_includes)

# Meson would give wasm-ld options that it lacks, so the link is spelt out. A reactor is a module
# without a main(). With the stack first, an overflow traps. Under 2 GiB, no pointer looks negative
# to JavaScript.
mebibyte = 1024 * 1024
custom_target(
  'fractile.wasm',
  input: [web_exports.extract_all_objects(recursive: false), fractile_internal],
  output: 'fractile.wasm',
  command: [
    cc.cmd_array(),
    '-mexec-model=reactor',
    '-Wl,--stack-first,-z,stack-size=@0@'.format(mebibyte),
    '-Wl,--max-memory=@0@'.format(2048 * mebibyte),
    '-Wl,--strip-all',
    ['-o', '@OUTPUT@', '@INPUT@'],
  ],
  build_by_default: true,
)
