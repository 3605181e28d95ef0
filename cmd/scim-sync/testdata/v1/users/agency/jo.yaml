userName: jo@agency.example
name: {givenName: Jo, familyName: Lindqvist}
department: agency
expires: 2027-02-28
profiles: [marketer]
