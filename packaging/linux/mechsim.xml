<?xml version="1.0" encoding="UTF-8"?>
<!-- Only NAME.mechsim.toml is claimed: any other TOML file keeps its own program. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-mechsim-model">
    <comment>mechsim model</comment>
    <sub-class-of type="application/toml"/>
    <sub-class-of type="text/plain"/>
    <icon name="mechsim"/>
    <glob pattern="*.mechsim.toml" weight="60"/>
  </mime-type>
</mime-info>
