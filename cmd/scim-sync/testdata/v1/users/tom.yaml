# Removing a committed file deletes the account too. This way needs no git history.
userName: tom@example.com
state: absent
