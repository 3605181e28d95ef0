package mining

import (
	"reflect"
	"slices"
	"testing"
)

func TestAJobIsTheBaseProfile(t *testing.T) {
	t.Parallel()
	support, marketer, addOn := span(0, 2), span(10, 30), span(40, 48)
	company := Company{People: slices.Concat(
		people(17, "support", support),
		people(2, "support", slices.Concat(support, addOn)),
		people(4, "support", span(0, 3)),
		people(20, "marketer", marketer),
		people(5, "marketer", slices.Concat(marketer, addOn)),
		people(1, "support", slices.Concat(support[:1], addOn)),
	)}
	result := Mine(company)
	for person, want := range map[int][][]int{
		0:  {support},
		17: {support, addOn},
		19: {support},
		43: {marketer, addOn},
		48: {addOn}, // support does not fit
	} {
		var got [][]int
		for _, index := range result.Chosen[person] {
			got = append(got, result.New[index])
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("person %d has %v, want %v", person, got, want)
		}
	}
}

func TestAJobIsAddedToSomeoneWithOnlyAnAddOn(t *testing.T) {
	t.Parallel()
	support, addOn := span(0, 2), span(2, 10)
	company := Company{Profiles: [][]int{support, addOn}, People: []Person{
		{Job: "support", Holds: span(0, 10), Needs: support, Has: []int{1}},
		{Job: "support", Holds: support, Has: []int{0}},
		{Job: "analyst", Holds: span(0, 10), Needs: support, Has: []int{1}},
	}}
	if got, want := Mine(company).Chosen, [][]int{{0}, nil, nil}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
