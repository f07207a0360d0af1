package policy

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// syntax is the declarations of all files, by kind and then in the order of writing.
type syntax struct {
	labels      []labelsDecl
	consts      []constDecl
	lets        []letDecl
	assumes     []condDecl
	releases    []condDecl
	inputs      []blockDecl
	outputs     []blockDecl
	tables      []contractDecl
	externs     []contractDecl
	registers   []registerDecl
	replication []replicationDecl
	nevers      []neverDecl // and the reaches
	accepts     []acceptDecl
	observes    []observeDecl
	declassify  []declassifyDecl
	places      []placesDecl
	ats         []*atDecl
}

// node is a stretch of a file.
type node struct {
	pos  source.Pos
	text string
}

func (n node) at() node       { return n }
func (n node) String() string { return clip(n.text) }

// name is a word, a dotted path, or what was between quotes. Its text is canonical, and
// is empty where an optional name was left out.
type name struct {
	node
	quoted bool
}

type labelsDecl struct {
	pos    source.Pos
	chains [][]name // each from low to high
}

type constDecl struct {
	name name
	set  []item
}

type condDecl struct {
	pos  source.Pos
	cond expr
}

// blockDecl is an input or an output.
type blockDecl struct {
	pos   source.Pos
	name  name
	when  expr // nil if there is none
	lines []labelLine
}

type labelLine struct {
	fields []expr
	label  name
}

// contractDecl is a table or an extern.
type contractDecl struct {
	pos  source.Pos
	name name
	rows []row
}

type row struct {
	node
	guard expr   // nil for "otherwise"
	calls []call // an extern's row has one, without a name
}

type call struct {
	name name
	args []arg
	on   policy.Lookup
}

type arg struct {
	name  name
	set   []item // nil if there is none
	label name
}

type registerDecl struct {
	node
	name, label name
	set         []item // nil if there is none
}

// neverDecl is a never or a reach.
type neverDecl struct {
	pos     source.Pos
	name    name
	isReach bool
	// It is read both as for one switch and as for a network. Each reading may have failed.
	from, to                      expr
	journey                       *journey
	conditionsError, journeyError error
}

type acceptDecl struct {
	pos    source.Pos
	name   name
	reason string
}

type observeDecl struct {
	pos       source.Pos
	registers []name
	label     name
}

type declassifyDecl struct {
	pos          source.Pos
	fields       []expr
	after, label name
}

type replicationDecl struct {
	node
	kind       ir.ReplicaKind
	ids, ports []item
}

// item is one element of a set: a alone, or a op b for "..", "/" and "&&&". Each of a
// and b is a *literal or the name of a constant.
type item struct {
	node
	op   string
	a, b expr
}

// expr is a name, a *literal, or a pointer to one of the types below.
type expr interface{ at() node }

type (
	// validExpr is header.isValid().
	validExpr struct {
		node
		header name
	}
	// wireExpr is packet.bits(offset, width).
	wireExpr struct {
		node
		offset, width expr
	}
	sliceExpr struct {
		node
		x, hi, lo expr
	}
	castExpr struct {
		node
		x      expr
		width  int
		signed bool
	}
	unaryExpr struct {
		node
		op string
		x  expr
	}
	binaryExpr struct {
		node
		op   token
		x, y expr
	}
	// logicExpr is a whole chain of "&&" or of "||", so that a long one is not deep.
	logicExpr struct {
		node
		op    string
		terms []expr
	}
	inExpr struct {
		node
		x   expr
		set []item
	}
)
