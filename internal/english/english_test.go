package english

import "testing"

func TestWording(t *testing.T) {
	abc := []string{"a", "b", "c"}
	for _, c := range [][2]string{
		{Number(999), "999"}, {Number(1234567), "1,234,567"}, {Number(-123), "-123"}, {Number(-1234), "-1,234"},
		{Count(0, "user"), "0 users"}, {Count(1, "user"), "1 user"}, {Count(1000, "user"), "1,000 users"},
		{List(nil, 3), ""}, {List(abc[:1], 3), "a"}, {List(abc[:2], 3), "a and b"}, {List(abc, 3), "a, b and c"}, {List(abc, 2), "a, b and 1 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
