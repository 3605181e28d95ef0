protect: [breakglass@example.com]
ignore: ["*@braze.example"]            # managed elsewhere
maxDeletes: 5
extraPermissions:
  workspace: [edit_banner_templates]   # Braze has it; its published tables do not
allowedDomains: [example.com, agency.example]

rules:
  - name: agencies-see-no-pii
    departments: [agency]
    forbid: [view_pii, export_user_data]
  - name: agency-access-ends
    departments: [agency]
    expireWithinDays: 180
  - name: four-eyes
    workspaces: [Production]
    except: [breakglass@example.com, ines@example.com]   # admins hold everything
    forbidTogether: [edit_campaigns, approve_deny_campaigns]
  - name: few-admins
    limit: {permission: admin, users: 3}
