# fuzzers += {'NAME': [DEPENDENCY...]} builds NAME.c as a libFuzzer target. The library's insides
# are always among the dependencies. scripts/fuzz says where seeds and dictionaries go.
fuzzers = {}
if is_variable('program_parts_dep')
  foreach name : ['exif', 'picture', 'pnm', 'xmp']
    fuzzers += {name: [program_parts_dep]}
  endforeach
endif
fuzzers += {'ifs': [], 'ifsm': [], 'signal': []}
fuzzers += {'fic-blocks': [], 'fic-blocks-v1': [], 'fic-projected': []}

foreach name, dependencies : fuzzers
  executable(
    'fuzz-' + name,
    name + '.c',
    dependencies: [fractile_internal_dep, dependencies],
    link_args: '-fsanitize=fuzzer',
  )
endforeach
