executable('to_rgba', 'to_rgba.c', dependencies: fractile_dep, build_by_default: false)
if with_encoder
  executable('round_trip', 'round_trip.c', dependencies: fractile_dep, build_by_default: false)
endif
