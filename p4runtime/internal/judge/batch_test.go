package judge_test

import (
	"errors"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	e "github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/judge"
)

func TestWhichUpdatesShareABatch(t *testing.T) {
	router := e.Load(t)
	held := []*p4v1.Entity{e.Member(1, e.Forward(1)), e.Member(2, e.Forward(2)), e.Multicast(1), e.Session(9)}
	counter := e.Modify(&p4v1.Entity{Entity: &p4v1.Entity_CounterEntry{CounterEntry: &p4v1.CounterEntry{}}})
	host, route := e.Insert(e.Host(1, e.Drop())), e.Insert(e.Route(e.Inside, e.ToMember(1)))
	newMember, changedMember := e.Insert(e.Member(3, e.Drop())), e.Modify(e.Member(2, e.Drop()))
	for name, c := range map[string]struct {
		request updates
		batches string
	}{
		"two entries of one profile":           {updates{route, e.Insert(e.Route(anywhere, e.ToMember(2)))}, "2"},
		"an entry and a new member":            {updates{route, newMember}, "1 1"},
		"a new member and an entry":            {updates{newMember, route}, "1 1"},
		"a new member and a new group":         {updates{newMember, e.Insert(e.Group(1, 2))}, "2"},
		"two changed members":                  {updates{changedMember, e.Modify(e.Member(1, e.Drop()))}, "1 1"},
		"a changed member and a new group":     {updates{changedMember, e.Insert(e.Group(1, 2))}, "1 1"},
		"a changed member and another table":   {updates{changedMember, host, counter}, "3"},
		"another table between two members":    {updates{changedMember, host, counter, newMember}, "3 1"},
		"a changed member and a changed group": {updates{changedMember, e.Modify(e.Multicast(2))}, "2"},
		"a changed group and a session":        {updates{e.Modify(e.Multicast(2)), e.Delete(e.Session())}, "1 1"},
		"two counters":                         {updates{counter, counter}, "2"},
	} {
		t.Run(name, func(t *testing.T) {
			j, sw := newJudge(t, router, held...)
			if batches, messages := judgeAll(t, j, sw, c.request); batches != c.batches {
				t.Errorf("batches %q, want %q\n%s", batches, c.batches, messages)
			}
		})
	}
}

func TestBatchThatIsExtendedRestsOnNothingPending(t *testing.T) {
	j, _ := newJudge(t, e.Load(t))
	shadow, stray := e.Insert(e.Rule(e.Inside, 2, e.Drop())), e.Insert(e.Rule(anywhere, 1, e.Forward(12)))
	if n, err := j.Next(t.Context(), updates{shadow}); n != 1 || err != nil {
		t.Fatal(n, err)
	}
	if n := j.Extend(t.Context(), updates{e.Insert(e.Host(1, e.Drop())), stray}); n != 1 {
		t.Fatalf("the batch takes %d more updates", n)
	}
	if err := j.Done([]bool{false, false}); err != nil {
		t.Fatal(err)
	}
	if n, err := j.Next(t.Context(), updates{stray}); n != 1 || err != nil {
		t.Errorf("once its shadow is acknowledged, the entry gets %d and %v", n, err)
	}
}

// The entry is tried as if the switch took it, in the place of the one that it has for the key.
func TestMalformedEntryDoesNotCountAsADeletion(t *testing.T) {
	j, sw := newJudge(t, e.Load(t), e.Rule(e.Inside, 2, e.Drop()), e.Rule(anywhere, 1, e.Forward(12)))
	if batches, messages := judgeAll(t, j, sw, updates{e.Insert(e.Rule(e.Inside, 2, &p4v1.Action{ActionId: 1}))}); batches != "1" {
		t.Errorf("batches %q: %s", batches, messages)
	}
}

func TestPendingDeletionIsNoShadow(t *testing.T) {
	shadow := e.Rule(e.Inside, 2, e.Drop())
	j, sw := newJudge(t, e.Load(t), shadow)
	if batches, _ := judgeAll(t, j, sw, updates{e.Delete(shadow), e.Insert(e.Rule(anywhere, 1, e.Forward(12)))}); batches != "1 !" {
		t.Errorf("batches %q", batches)
	}
}

func TestCancelKeepsWhatEarlierBatchesHaveDone(t *testing.T) {
	j, sw := newJudge(t, e.Load(t))
	shadow := e.Rule(e.Inside, 2, e.Drop())
	judgeAll(t, j, sw, updates{e.Insert(shadow)})
	if n, err := j.Next(t.Context(), updates{e.Delete(shadow)}); n != 1 || err != nil {
		t.Fatal(n, err)
	}
	j.Cancel()
	// The switch refuses the shadow a second time, and judgeAll fails unless the model does too.
	if batches, _ := judgeAll(t, j, sw, updates{e.Insert(e.Rule(anywhere, 1, e.Forward(12))), e.Insert(shadow)}); batches != "1 1" {
		t.Errorf("batches %q", batches)
	}
}

func TestOverruledUpdate(t *testing.T) {
	newer := e.Insert(e.Host(1, e.Drop()))
	newer.ProtoReflect().SetUnknown([]byte{0x78, 1})
	for name, c := range map[string]struct {
		update *p4v1.Update
		want   error
	}{
		"a violation is followed like any update": {e.Insert(e.Host(1, e.Forward(12))), nil},
		"what is not understood ends the judging": {newer, judge.ErrUnknownState},
	} {
		j, _ := newJudge(t, e.Load(t))
		j.Overrule(c.update)
		if err := j.Done([]bool{false}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
