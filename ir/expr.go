package ir

// Expr is a pure expression. It is one of *Const, *Slot, *Not, *Binary, *Slice, *Mux,
// *In, *Hash, *Peek, *Has and *Length, or in a policy *Old. A boolean is one bit wide.
type Expr interface {
	Width() int
	isExpr()
}

// Const is a constant.
type Const struct{ Value Value }

// Not is the complement of X.
type Not struct{ X Expr }

// Binary is X Op Y.
type Binary struct {
	Op   Op
	X, Y Expr
	bits int
}

// Slice is Bits bits of X, starting at bit Lo.
type Slice struct {
	X        Expr
	Lo, Bits int
}

// Mux is Then if Cond holds, else Else.
type Mux struct{ Cond, Then, Else Expr }

// In holds if X is in Set.
type In struct {
	X   Expr
	Set Set
}

// Hash is a hash of Parts joined bit by bit and filled with zeros on the right to whole
// bytes, followed by the bytes after the cursor if Payload is set. The first stage has
// no hash of the payload.
type Hash struct {
	Algorithm HashAlgorithm
	Parts     []HashPart
	Payload   bool
}

// HashPart is the top Len bits of Value, or all of it if Len is nil. Len, SizeBits wide,
// serves for varbits and for the fields of invalid headers, which checksums leave out.
type HashPart struct{ Value, Len Expr }

// HashAlgorithm is one of BMv2's hash functions.
type HashAlgorithm uint8

// The hash functions. The custom CRCs are the plain ones until the control plane
// changes their parameters, so a proof may not rely on which function they are.
const (
	CRC16 HashAlgorithm = iota
	CRC32
	CRC16Custom
	CRC32Custom
	Csum16
	Xor16
	Identity
)

func (a HashAlgorithm) String() string {
	return [...]string{"crc16", "crc32", "crc16_custom", "crc32_custom", "csum16", "xor16", "identity"}[a]
}

// Width returns the width of the function's result.
func (a HashAlgorithm) Width() int {
	switch a {
	case CRC32, CRC32Custom:
		return 32
	case Identity:
		return 64
	default:
		return 16
	}
}

// Peek is Bits bits of the packet, starting Offset bits after the cursor; bits past the
// end are 0. In a program it is always the whole right side of an Assign.
type Peek struct{ Offset, Bits int }

// Has holds if at least Bytes bytes follow the cursor. Bytes is SizeBits wide.
type Has struct{ Bytes Expr }

// Length is the size of the whole packet buffer in bytes.
type Length struct{}

// Old is the value that X had as a condition on the arriving packet reads it. It occurs only in
// a policy's condition on a leaving copy, and never inside another Old. As X speaks of another
// moment than the expression around it, walks and rewrites do not look into it.
type Old struct{ X Expr }

func (e *Const) Width() int  { return e.Value.width }
func (e *Slot) Width() int   { return e.Bits }
func (e *Not) Width() int    { return e.X.Width() }
func (e *Binary) Width() int { return e.bits }
func (e *Slice) Width() int  { return e.Bits }
func (e *Mux) Width() int    { return e.Then.Width() }
func (*In) Width() int       { return 1 }
func (e *Hash) Width() int   { return e.Algorithm.Width() }
func (e *Peek) Width() int   { return e.Bits }
func (*Has) Width() int      { return 1 }
func (*Length) Width() int   { return SizeBits }
func (e *Old) Width() int    { return e.X.Width() }

func (*Const) isExpr()  {}
func (*Slot) isExpr()   {}
func (*Not) isExpr()    {}
func (*Binary) isExpr() {}
func (*Slice) isExpr()  {}
func (*Mux) isExpr()    {}
func (*In) isExpr()     {}
func (*Hash) isExpr()   {}
func (*Peek) isExpr()   {}
func (*Has) isExpr()    {}
func (*Length) isExpr() {}
func (*Old) isExpr()    {}
