package dotted_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/text/dotted"
)

func TestFind(t *testing.T) {
	names := []string{"drop", "I.drop", "I.acl.hit", "E.acl.hit", "I.nodrop"}
	for text, want := range map[string][]string{
		"drop":      {"drop"},
		"acl.hit":   {"I.acl.hit", "E.acl.hit"},
		"E.acl.hit": {"E.acl.hit"},
		"nodrop":    {"I.nodrop"},
		"rop":       nil,
	} {
		if got := dotted.Find(text, names, func(name string) string { return name }); !slices.Equal(got, want) {
			t.Errorf("%s stands for %q, want %q", text, got, want)
		}
	}
}
