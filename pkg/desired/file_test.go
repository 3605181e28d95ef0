package desired

import (
	"reflect"
	"testing"
	"testing/fstest"
)

func TestAFileReadAloneGivesWhatLoadGives(t *testing.T) {
	fsys := fstest.MapFS{
		"profiles/p.yaml": {Data: []byte("permissions: {roles: [{roleName: Support}]}\n")},
		"a.yaml":          {Data: []byte("userName: a@example.com\nexpires: 2027-01-01\nprofiles: [P]\npermissions: {roles: [{roleName: Own}]}\n")},
	}
	config, err := Load(fsys, "users")
	if err != nil {
		t.Fatal(err)
	}
	file, err := ReadFile(fsys, "users", "a.yaml", nil)
	if err != nil {
		t.Fatal(err)
	}
	user, err := file.Users[0].Resolve(map[string]Profile{"p": config.Profiles[0]})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := file.Users[0].Resolve(nil); err == nil {
		t.Error("an unknown profile was accepted")
	}
	if !reflect.DeepEqual(user, config.Users[0]) {
		t.Errorf("got %+v, want %+v", user, config.Users[0])
	}
}
