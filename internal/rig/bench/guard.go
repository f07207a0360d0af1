package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"net/netip"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc"
)

// The IDs of the P4Infos of the congestion example and of the access list.
const (
	routesID, routeActionID = 37375156, 28792405
	rulesID, ruleActionID   = 37519123, 29683729
)

// guard times the judge of p4ifc guard on single updates of large tables, and then the guard itself.
func (b *bench) guard() error {
	header("table", "update", "refused", "median", "99th percentile")
	routing, err := b.timeJudge("100,000 routes", "examples/congestion", entriesOf(routes(100_000)))
	if err != nil {
		return err
	}
	if _, err := b.timeJudge("10,000 ACL entries", "testdata/acl", entriesOf(rules(10_000))); err != nil {
		return err
	}
	if err := churn(routing); err != nil {
		return err
	}
	return b.fillInIsolation()
}

// entriesOf returns the entries that the commands of routes or rules add.
func entriesOf(commands string) []*p4v1.TableEntry {
	var all []*p4v1.TableEntry
	for line := range strings.Lines(commands) {
		keys, rest, _ := strings.Cut(line, "=>")
		words, args := strings.Fields(keys), strings.Fields(rest)
		if value, length, isRoute := strings.Cut(words[3], "/"); isRoute {
			lpm := &p4v1.FieldMatch_Lpm{Lpm: &p4v1.FieldMatch_LPM{Value: bytesOf(value), PrefixLen: int32(bytesOf(length)[0])}}
			match := []*p4v1.FieldMatch{{FieldId: 1, FieldMatchType: lpm}}
			all = append(all, &p4v1.TableEntry{TableId: routesID, Match: match, Action: actionOf(routeActionID, args...)})
			continue
		}
		// The smallest of the CLI's priorities wins, and the largest of P4Runtime's.
		priority, _ := strconv.Atoi(args[1])
		e := &p4v1.TableEntry{TableId: rulesID, Priority: int32(1_000_000 - priority), Action: actionOf(ruleActionID, args[0])}
		for i, key := range words[3:] {
			if value, mask, _ := strings.Cut(key, "&&&"); mask != "0" {
				ternary := &p4v1.FieldMatch_Ternary_{Ternary: &p4v1.FieldMatch_Ternary{Value: bytesOf(value), Mask: bytesOf(mask)}}
				e.Match = append(e.Match, &p4v1.FieldMatch{FieldId: uint32(i + 1), FieldMatchType: ternary})
			}
		}
		all = append(all, e)
	}
	return all
}

// bytesOf encodes a decimal number or an address.
func bytesOf(text string) []byte {
	if n, ok := new(big.Int).SetString(text, 10); ok {
		return n.FillBytes(make([]byte, max(1, (n.BitLen()+7)/8)))
	}
	return netip.MustParseAddr(text).AsSlice()
}

func actionOf(id uint32, args ...string) *p4v1.TableAction {
	action := &p4v1.Action{ActionId: id}
	for i, arg := range args {
		action.Params = append(action.Params, &p4v1.Action_Param{ParamId: uint32(i + 1), Value: bytesOf(arg)})
	}
	return &p4v1.TableAction{Type: &p4v1.TableAction_Action{Action: action}}
}

func updateOf(kind p4v1.Update_Type, e *p4v1.TableEntry) *p4v1.Update {
	return &p4v1.Update{Type: kind, Entity: &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: e}}}
}

// write judges an update, and has the switch take it if it passes.
func write(judge *p4ifc.Judge, u *p4v1.Update) (passed bool, err error) {
	_, err = judge.Next(context.Background(), []*p4v1.Update{u})
	if _, refused := errors.AsType[*p4ifc.Refusal](err); refused {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return true, judge.Done([]bool{false})
}

func (b *bench) filledJudge(dir string, held []*p4v1.TableEntry) (*p4ifc.Judge, error) {
	program, err := p4ifc.Load(context.Background(), b.path(dir, "main"+dumpSuffix), nil)
	if err != nil {
		return nil, err
	}
	policy, errPolicy := program.LoadPolicy(b.path(dir, "policy.ifc"))
	info, errInfo := program.LoadP4Info(b.path(dir, "main.p4info.txtpb"))
	if err := errors.Join(errPolicy, errInfo); err != nil {
		return nil, err
	}
	judge, err := policy.NewJudge(program.FreshEntries(), info)
	for i := 0; err == nil && i < len(held); i++ {
		var passed bool
		if passed, err = write(judge, updateOf(p4v1.Update_INSERT, held[i])); err == nil && !passed {
			err = fmt.Errorf("%s: entry %d is refused", dir, i+1)
		}
	}
	return judge, err
}

// timings are those of one kind of update.
type timings struct {
	name    string
	times   []time.Duration
	refused int
}

// write is the function write, timed.
func (t *timings) write(judge *p4ifc.Judge, kind p4v1.Update_Type, e *p4v1.TableEntry) (bool, error) {
	u, start := updateOf(kind, e), time.Now()
	passed, err := write(judge, u)
	if t.times = append(t.times, time.Since(start)); !passed {
		t.refused++
	}
	return passed, err
}

// timeJudge deletes each of 10,000 entries of a table, inserts it again, and sends it to port 12.
func (b *bench) timeJudge(name, dir string, held []*p4v1.TableEntry) (*p4ifc.Judge, error) {
	judge, err := b.filledJudge(dir, held)
	if err != nil {
		return nil, err
	}
	deletes, inserts, modifies := &timings{name: "DELETE"}, &timings{name: "INSERT"}, &timings{name: "MODIFY to port 12"}
	for _, e := range held[:10_000] {
		deleted, err := deletes.write(judge, p4v1.Update_DELETE, e)
		if deleted && err == nil {
			_, err = inserts.write(judge, p4v1.Update_INSERT, e)
		}
		drifted := proto.CloneOf(e)
		params := drifted.GetAction().GetAction().GetParams()
		params[len(params)-1].Value = []byte{12}
		_, errDrift := modifies.write(judge, p4v1.Update_MODIFY, drifted)
		_, errMend := write(judge, updateOf(p4v1.Update_MODIFY, e))
		if err := errors.Join(err, errDrift, errMend); err != nil {
			return nil, err
		}
	}
	for _, t := range []*timings{inserts, deletes, modifies} {
		slices.Sort(t.times)
		at := func(percent int) string {
			return fmt.Sprintf("%.1f µs", t.times[len(t.times)*percent/100].Seconds()*1e6)
		}
		row(name, t.name, fmt.Sprintf("%d of %d", t.refused, len(t.times)), at(50), at(99))
	}
	return judge, nil
}

// churn gives a judge of routes a million more updates, each route a new one: a refused insertion,
// a good one, a change and a deletion.
func churn(judge *p4ifc.Judge) error {
	fmt.Println()
	header("further updates", "live heap")
	for n := range uint32(250_001) {
		if n%50_000 == 0 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			row(strconv.Itoa(4*int(n)), fmt.Sprintf("%.1f MB", float64(stats.HeapAlloc)/1e6))
		}
		to := func(port int) *p4v1.TableEntry {
			return entriesOf(fmt.Sprintf("table_add ipv4_lpm ipv4_forward %d/32 => 1 %d", 192<<24|n*61, port))[0]
		}
		for i, u := range []*p4v1.Update{
			updateOf(p4v1.Update_INSERT, to(12)), updateOf(p4v1.Update_INSERT, to(1)), updateOf(p4v1.Update_MODIFY, to(2)), updateOf(p4v1.Update_DELETE, to(2)),
		} {
			if passed, err := write(judge, u); err != nil || passed != (i > 0) {
				return errors.Join(fmt.Errorf("%v is misjudged", u), err)
			}
		}
	}
	return nil
}
