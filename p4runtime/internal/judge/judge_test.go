package judge_test

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	e "github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/judge"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

const anywhere = "0.0.0.0/0"

type updates = []*p4v1.Update

// modelSwitch stands for the switch of a judge.
type modelSwitch struct {
	*server.Server
	router e.Router
}

func (sw modelSwitch) write(u *p4v1.Update) error {
	return sw.Update(sw.router.Schema, source.Pos{}, u)
}

// newJudge returns a judge and its switch, which holds some entities.
func newJudge(t *testing.T, router e.Router, held ...*p4v1.Entity) (*judge.Judge, modelSwitch) {
	t.Helper()
	sw := modelSwitch{server.New(router.Program), router}
	for _, entity := range held {
		if err := sw.write(e.Insert(entity)); err != nil {
			t.Fatal(err)
		}
	}
	j, err := judge.New(sw.Clone(), router.Schema, router.Policy)
	if err != nil {
		t.Fatal(err)
	}
	return j, sw
}

// judgeAll sends a request as the judge says. It returns the length of each batch, with a "!" for
// each refused update, and the messages of the refusals.
func judgeAll(t *testing.T, j *judge.Judge, sw modelSwitch, request updates) (batches, messages string) {
	t.Helper()
	for len(request) > 0 {
		n, err := j.Next(t.Context(), request)
		if refusal, ok := errors.AsType[*judge.Refusal](err); ok {
			batches, messages, request = batches+"! ", messages+refusal.Message+"\n", request[1:]
			continue
		}
		var failed []bool
		for _, u := range request[:n] {
			failed = append(failed, sw.write(u) != nil)
		}
		if err := errors.Join(err, j.Done(failed)); err != nil {
			t.Fatal(err)
		}
		batches, request = batches+strconv.Itoa(n)+" ", request[n:]
	}
	return strings.TrimSpace(batches), messages
}

func watched(group *p4v1.Entity, places ...int) *p4v1.Entity {
	for _, place := range places {
		group.GetActionProfileGroup().Members[place].WatchKind = &p4v1.ActionProfileGroup_Member_WatchPort{WatchPort: []byte{3}}
	}
	return group
}

func TestBatches(t *testing.T) {
	router := e.Load(t)
	shadow, stray := e.Rule(e.Inside, 2, e.Drop()), e.Rule(anywhere, 1, e.Forward(12))
	routed := []*p4v1.Entity{
		e.Member(1, e.Forward(1)), e.Member(2, e.Forward(2)), e.Member(3, e.Forward(3)), e.Member(12, e.Forward(12)),
		e.Group(1, 2), e.Route(e.Inside, e.ToGroup(1)),
	}
	tooFast, classy, newer := e.Host(1, e.Drop()), e.Session(12), e.Insert(e.Host(1, e.Drop()))
	tooFast.GetTableEntry().MeterConfig = &p4v1.MeterConfig{Cir: 2, Pir: 1}
	classy.GetPacketReplicationEngineEntry().GetCloneSessionEntry().ClassOfService = 1
	newer.ProtoReflect().SetUnknown([]byte{0x78, 1})
	for name, c := range map[string]struct {
		held             []*p4v1.Entity
		request          updates
		batches, message string
	}{
		"independent updates go together": {nil, updates{
			e.Insert(shadow), e.Insert(e.Host(1, e.Drop())), e.Insert(e.Member(1, e.Drop())), e.Insert(e.Member(2, e.Drop())),
			e.Insert(e.Multicast(1)), e.Insert(e.Session(9)),
		}, "6", ""},
		"the rest goes on after a refusal": {nil, updates{e.Insert(e.Host(1, e.Drop())), e.Insert(stray), e.Insert(e.Host(2, e.Drop()))}, "1 ! 1",
			"for the key standard_metadata.ingress_port = 0, hdr.ipv4.dstAddr = 192.168.0.0, hdr.tcp.dstPort = 0; against the row hdr.ipv4.dstAddr in INSIDE ->"},
		"an offender waits for its shadow": {nil, updates{e.Insert(shadow), e.Insert(stray)}, "1 1", ""},
		"a default waits for its shadow":   {nil, updates{e.Insert(shadow), e.Modify(e.Default(e.ACLID, e.Forward(12)))}, "1 1", ""},
		"a shadow waits for its offender":  {[]*p4v1.Entity{shadow, stray}, updates{e.Delete(stray), e.Delete(shadow)}, "1 1", ""},
		"a shadow is not deleted and put back": {[]*p4v1.Entity{shadow, stray}, updates{e.Delete(shadow), e.Insert(shadow)}, "! 1",
			"the deletion would uncover MyIngress.acl"},
		"updates of one key go one by one": {nil, updates{e.Insert(shadow), e.Modify(shadow), e.Delete(shadow)}, "1 1 1", ""},
		"those that will fail go apart": {[]*p4v1.Entity{shadow},
			updates{e.Insert(shadow), e.Delete(e.Host(1, nil)), e.Insert(e.Host(2, e.Drop())), e.Insert(shadow)}, "2 1 1", ""},
		"a bad entry is refused though it would fail": {[]*p4v1.Entity{e.Host(1, e.Drop())},
			updates{e.Insert(e.Host(1, e.Forward(12))), e.Modify(e.Host(2, e.Forward(12))), e.Delete(e.Host(1, nil))}, "! ! 1", "port in 1..9"},
		"a malformed entry gets the switch's error": {nil, updates{e.Insert(e.Host(1, e.Mirror())), e.Insert(tooFast)}, "2", ""},
		"a member counts for its group's entries":   {routed, updates{e.Modify(e.Member(2, e.Forward(12)))}, "!", "MyIngress.routes"},
		"an entry waits for a change of its member": {routed, updates{e.Modify(e.Member(12, e.Drop())), e.Modify(e.Route(e.Inside, e.ToMember(12)))}, "1 1", ""},
		"a member waits for its last entry to go":   {routed, updates{e.Delete(e.Route(e.Inside, nil)), e.Modify(e.Member(2, e.Forward(12)))}, "1 1", ""},
		"a group waits for a change of its member":  {routed, updates{e.Modify(e.Member(12, e.Drop())), e.Modify(e.Group(1, 2, 12))}, "1 1", ""},
		"a group in use takes no bad member":        {routed, updates{e.Modify(e.Group(1, 2, 12))}, "!", "port = 12"},
		"a group in use is not emptied":             {routed, updates{e.Modify(e.Group(1))}, "!", "without members"},
		"nor emptied for an instant":                {routed, updates{e.Modify(e.Group(1, 3)), e.Modify(e.Group(1, 1))}, "! 1", "member by member"},
		"a group keeps a member that is not watched": {routed, updates{e.Modify(watched(e.Group(1, 2), 0)), e.Modify(watched(e.Group(1, 1, 2), 1))},
			"! 1", "watch port"},
		"every action of a set counts": {nil, updates{
			e.Insert(e.Route(e.Inside, e.ToSet(e.Forward(1)))), e.Modify(e.Route(e.Inside, e.ToSet(e.Drop(), e.Forward(12)))),
			e.Modify(e.Route(e.Inside, e.ToSet(e.Drop(), e.Forward(2)))),
		}, "1 ! 1", "port = 12"},
		"groups and sessions":                  {nil, updates{e.Insert(e.Multicast(1)), e.Modify(e.Multicast(1, 12)), e.Insert(e.Session(8))}, "1 ! !", "clone session 100"},
		"a failing update that moves replicas": {[]*p4v1.Entity{e.Session(9)}, updates{e.Modify(classy)}, "!", "reaches port 12"},
		"what is not understood":               {nil, updates{e.Insert(&p4v1.Entity{Entity: &p4v1.Entity_ExternEntry{}}), newer}, "! !", "cannot be judged"},
	} {
		t.Run(name, func(t *testing.T) {
			j, sw := newJudge(t, router, c.held...)
			if batches, messages := judgeAll(t, j, sw, c.request); batches != c.batches || !strings.Contains(messages, c.message) {
				t.Errorf("batches %q, want %q; refusals, which should have %q:\n%s", batches, c.batches, c.message, messages)
			}
		})
	}
}

func TestEntryThatWouldMakeItsTableUnreadableIsRefused(t *testing.T) {
	router := e.Load(t)
	router.Schema.Tables[e.BridgeID].Keys[0].Mask = ir.Uint(48, 0xf0)
	j, sw := newJudge(t, router)
	batches, messages := judgeAll(t, j, sw, updates{e.Insert(e.Host(0x11, e.Drop())), e.Insert(e.Host(0x10, e.Drop()))})
	if batches != "! 1" || !strings.Contains(messages, "outside its mask") {
		t.Errorf("batches %q: %s", batches, messages)
	}
}

func TestUnforeseenAnswerEndsTheJudging(t *testing.T) {
	router := e.Load(t)
	counter := e.Modify(&p4v1.Entity{Entity: &p4v1.Entity_CounterEntry{CounterEntry: &p4v1.CounterEntry{}}})
	for name, c := range map[string]struct {
		update *p4v1.Update
		failed []bool
		want   error
	}{
		"a failure":          {e.Insert(e.Host(1, e.Drop())), []bool{true}, judge.ErrUnknownState},
		"a success":          {e.Delete(e.Host(1, nil)), []bool{false}, judge.ErrUnknownState},
		"too few answers":    {e.Insert(e.Host(1, e.Drop())), nil, judge.ErrUnknownState},
		"a counter may fail": {counter, []bool{true}, nil},
	} {
		j, _ := newJudge(t, router)
		_, errFirst := j.Next(t.Context(), updates{c.update})
		errDone := j.Done(c.failed)
		if _, errNext := j.Next(t.Context(), updates{counter}); errFirst != nil || !errors.Is(errDone, c.want) || !errors.Is(errNext, c.want) {
			t.Errorf("%s: %v, then %v, then %v", name, errFirst, errDone, errNext)
		}
	}
}

func TestCancelledBatchLeavesNoTrace(t *testing.T) {
	j, sw := newJudge(t, e.Load(t))
	shadow := updates{e.Insert(e.Rule(e.Inside, 2, e.Drop()))}
	if n, err := j.Next(t.Context(), shadow); n != 1 || err != nil {
		t.Fatal(n, err)
	}
	if _, err := j.Next(t.Context(), shadow); err == nil {
		t.Errorf("a second batch at the same time: %v", err)
	}
	j.Cancel()
	if batches, _ := judgeAll(t, j, sw, append(updates{e.Insert(e.Rule(anywhere, 1, e.Forward(12)))}, shadow...)); batches != "! 1" {
		t.Errorf("batches %q", batches)
	}
}

func TestUpdateThatIsNotJudgedInTimeIsRefused(t *testing.T) {
	j, _ := newJudge(t, e.Load(t), e.Rule(e.Inside, 2, e.Drop()))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if n, err := j.Next(ctx, updates{e.Insert(e.Rule(anywhere, 1, e.Forward(12)))}); n != 0 || err == nil || !strings.Contains(err.Error(), "cannot be judged") {
		t.Error(n, err)
	}
}
