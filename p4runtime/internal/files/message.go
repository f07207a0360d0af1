package files

import (
	"slices"
	"strings"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"github.com/tidwall/gjson"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// message is a file that holds a WriteRequest or a ReadResponse. The other is empty.
type message struct {
	name  string
	write *p4v1.WriteRequest
	read  *p4v1.ReadResponse
	lines []int // of each update or entity, if the file is text
}

func newMessage(name string) message {
	return message{name: name, write: &p4v1.WriteRequest{}, read: &p4v1.ReadResponse{}}
}

func decodeBinaryMessage(name string, data []byte) (message, bool) {
	m := newMessage(name)
	return m, decodeBinary(data, m.write) || decodeBinary(data, m.read)
}

// decodeTextMessage reads protobuf's text format, whose first word is given, or else its JSON.
func decodeTextMessage(name, text, firstWord string) (message, error) {
	m, isRead := newMessage(name), firstWord == "entities"
	if firstWord == "" {
		m.lines, isRead = jsonLines(text), gjson.Get(text, "entities").Exists()
	} else {
		m.lines = textLines(text)
	}
	var into proto.Message = m.write
	if isRead {
		into = m.read
	}
	return m, decodeText(name, text, into, false)
}

func (m message) size() int { return len(m.write.GetUpdates()) + len(m.read.GetEntities()) }

func (m message) pos(i int) source.Pos {
	if len(m.lines) != m.size() {
		return source.Pos{File: m.name}
	}
	return source.Pos{File: m.name, Line: m.lines[i]}
}

func (l *Loader) loadMessage(m message) error {
	pos := source.Pos{File: m.name}
	switch {
	case m.size() == 0:
		l.warnf(pos, "the file has no entries")
	case l.Schema == nil:
		return source.Errorf(pos, "P4Runtime entries name tables by number; give their P4Info with --p4info")
	case len(m.read.GetEntities()) > 0:
		return l.loadRead(m)
	}
	l.unseen(unseenInWrites)
	if err := server.CheckRequest(m.write); err != nil {
		l.refused(pos, err)
		return nil
	}
	for _, reading := range l.Readings {
		for i, u := range m.write.GetUpdates() {
			switch err := reading.Update(l.Schema, m.pos(i), u); {
			case control.IsRedundant(err):
				// The files that p4c writes repeat the program's own entries.
			case control.IsRefusal(err):
				l.refused(m.pos(i), server.At(m.pos(i), i, err))
			case err != nil:
				return server.At(m.pos(i), i, err)
			}
		}
	}
	return nil
}

// loadRead loads an answer to questions that are not known. A table counts as asked for if
// anything of it is there.
func (l *Loader) loadRead(m message) error {
	var shown coverage
	for _, e := range m.read.GetEntities() {
		shown.add(l, e)
	}
	for _, reading := range l.Readings {
		seen := server.Observation{Source: m.name, Entities: m.read.GetEntities(), Pos: m.pos, Listed: shown.listed}
		if err := reading.Observe(l.Schema, seen); err != nil {
			return err
		}
	}
	l.unseen("what the read did not ask for, " + server.Unseen)
	l.warnUnread(source.Pos{File: m.name}, shown)
	return nil
}

// coverage is what a ReadResponse has something of.
type coverage struct {
	listed, defaults []*ir.Table
	groups, sessions bool
}

func (c *coverage) add(l *Loader, e *p4v1.Entity) {
	c.groups = c.groups || e.GetPacketReplicationEngineEntry().GetMulticastGroupEntry() != nil
	c.sessions = c.sessions || e.GetPacketReplicationEngineEntry().GetCloneSessionEntry() != nil
	t := l.Schema.Tables[e.GetTableEntry().GetTableId()]
	if t == nil {
		return
	}
	isDefault := e.GetTableEntry().GetIsDefaultAction()
	if isDefault {
		c.defaults = append(c.defaults, t.Table)
	}
	// The server cannot list entries that are the program's but not const.
	if !slices.Contains(c.listed, t.Table) && (!isDefault || t.Info.GetIsConstTable()) {
		c.listed = append(c.listed, t.Table)
	}
}

func (l *Loader) warnUnread(pos source.Pos, shown coverage) {
	prog := l.Readings[0].Switch.Program
	var defaults, lists []string
	for _, t := range prog.Tables {
		if t.Hidden || t.ValueSet {
			continue
		}
		if !t.ConstDefault && t.Profile == nil && !slices.Contains(shown.defaults, t) {
			defaults = append(defaults, t.Name)
		}
		if len(t.Entries) > 0 && !slices.Contains(shown.listed, t) {
			lists = append(lists, t.Name)
		}
	}
	if len(defaults) > 0 {
		l.warnf(pos, "a wildcard read omits default actions, so the program's are assumed for %s; read them with is_default_action",
			strings.Join(defaults, ", "))
	}
	if len(lists) > 0 {
		l.warnf(pos, "the read has no entries of %s, so the program's own are assumed", strings.Join(lists, ", "))
	}
	uses := replication(prog)
	if uses[ir.Multicast] && !shown.groups {
		l.warnf(pos, "the read has no multicast group, so none is assumed; a read of tables does not show them")
	}
	if uses[ir.Clone] && !shown.sessions {
		l.warnf(pos, "the read has no clone session, so none is assumed; a read of tables does not show them")
	}
}

// replication returns which of groups and sessions a program asks for.
func replication(prog *ir.Program) map[ir.ReplicaKind]bool {
	uses := map[ir.ReplicaKind]bool{}
	prog.Walk(func(s ir.Stmt) {
		//ir:partial it only decides whether to warn
		switch s := s.(type) {
		case *ir.Fork:
			uses[ir.Clone] = uses[ir.Clone] || s.Replicas != nil && s.Replicas.Kind == ir.Clone
		case *ir.Assign:
			// Every pipeline can multicast, and mark_to_drop sets the group to 0.
			group, isConst := ir.ConstValue(s.Src)
			if s.Pos.IsValid() && strings.HasSuffix(s.Dst.Name, ".mcast_grp") && (!isConst || !group.IsZero()) {
				uses[ir.Multicast] = true
			}
		}
	})
	return uses
}
