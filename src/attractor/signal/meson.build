library_sources += files(
  'fit.c',
  'ifsm_parse.c',
  'iterate.c',
  'operator.c',
  'separator.c',
  'signal_parse.c',
  'table.c',
)
