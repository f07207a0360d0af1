package ir

// Match is a set of values of one width: those equal to A under the mask B or, if
// IsRange, those from A to B inclusive.
type Match struct {
	A, B    Value
	IsRange bool
}

// Any matches every value.
func Any(width int) Match { return Match{A: Zero(width), B: Zero(width)} }

// Exactly matches v alone.
func Exactly(v Value) Match { return Match{A: v, B: Ones(v.width)} }

// Masked matches the values that equal v where mask is 1.
func Masked(v, mask Value) Match { return Match{A: And.Apply(v, mask), B: mask} }

// Prefix matches the values that share their top length bits with v.
func Prefix(v Value, length int) Match {
	return Masked(v, Ones(v.width-length).Resize(v.width).Not())
}

// Between matches lo to hi inclusive, which is nothing if hi is below lo.
func Between(lo, hi Value) Match { return Match{A: lo, B: hi, IsRange: true} }

// Contains reports whether m matches v.
func (m Match) Contains(v Value) bool {
	if m.IsRange {
		return m.A.Cmp(v) <= 0 && v.Cmp(m.B) <= 0
	}
	return And.Apply(v, m.B) == m.A
}

// Set is a union of matches of one width.
type Set []Match

// Contains reports whether v is in s.
func (s Set) Contains(v Value) bool {
	for _, m := range s {
		if m.Contains(v) {
			return true
		}
	}
	return false
}
