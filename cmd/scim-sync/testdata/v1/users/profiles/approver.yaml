description: Approves and launches what others have built.
permissions:
  appGroup:
    - appGroupName: Production
      appGroupPermissions:
        - view_campaigns
        - view_canvases
        - approve_deny_campaigns
        - approve_deny_canvases
        - launch_campaigns
