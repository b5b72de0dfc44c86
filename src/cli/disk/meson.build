part_sources += files('access.c', 'flush.c', 'folders.c', 'ledger.c', 'settle.c', 'signals.c')
