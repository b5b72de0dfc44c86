executable('round_trip', 'round_trip.c', dependencies: fractile_dep, build_by_default: false)
