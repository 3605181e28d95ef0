# yaml-language-server: $schema=../.schema.json
description: Looks at campaigns and canvases, and changes nothing.
permissions:
  appGroup:
    - appGroupName: Production
      appGroupPermissions: [view_campaigns, view_canvases]
