description: Builds campaigns and canvases; launches only in Staging.
permissions:
  appGroup:
    - appGroupName: Production
      appGroupPermissions: [view_campaigns, edit_campaigns, view_canvases, edit_canvases, view_segments]
    - appGroupName: Staging
      appGroupPermissions: [view_campaigns, edit_campaigns, launch_campaigns, edit_banner_templates]
