package edit

import (
	"slices"
	"strings"
	"testing"
)

func TestFileStemsAreSafeAndDistinct(t *testing.T) {
	long := strings.Repeat("x", 120)
	got := FileStems([]string{"../A@x.example", "con.b@x.example", "é@x.example", "è@x.example", long + "@a.example", long + "@b.example"})
	want := []string{"_._a@x.example", "_con.b@x.example", "_@x.example", "_@x.example-2", long[:100], long[:100] + "-2"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFileNamesAreSafeAndDistinct(t *testing.T) {
	names := FileNamer{"taken@example.com.yaml": true}
	var got []string
	for _, userName := range []string{"a/b@example.com", "a?b@example.com", "A_B@example.com", "-rf@example.com", "con.x@example.com", "Taken@example.com"} {
		got = append(got, names.Pick(userName))
	}
	want := []string{"a_b@example.com.yaml", "a_b@example.com-2.yaml", "a_b@example.com-3.yaml", "_rf@example.com.yaml", "_con.x@example.com.yaml", "taken@example.com-2.yaml"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
