library_sources += files(
  'backend.c',
  'filter.c',
  'orbit.c',
  'reference_filter.c',
  'reference_paint.c',
  'reference_search.c',
  'seams.c',
  'tier.c',
  'workspace.c',
)
encoder_sources += files('reference_match.c', 'search.c', 'stages.c')

# Only these files may hold instructions beyond the baseline; tier.c asks the processor first.
tiers = {}
if host_machine.cpu_family() == 'x86_64'
  avx512_flags = ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl']
  tiers = {
    'avx2': ['-mavx2'],
    'avx2_match': ['-mavx2', '-mbmi2'],
    'avx512': avx512_flags,
    'avx512_vnni': avx512_flags + ['-mavx512vnni'],
  }
elif host_machine.cpu_family() == 'aarch64'
  tiers = {'neon': [], 'neon_match': []}
endif

foreach tier, flags : tiers
  if not with_encoder and tier not in ['avx2', 'neon']
    continue
  endif
  library_parts += static_library(
    'fractile_' + tier,
    tier + '.c',
    c_args: flags,
    include_directories: internal_includes,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach
