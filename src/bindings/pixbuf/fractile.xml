<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-fractile">
    <comment>Fractile image</comment>
    <magic priority="50">
      <match type="string" offset="0" value="\x89FIC"/>
    </magic>
    <glob pattern="*.fic"/>
  </mime-type>
</mime-info>
