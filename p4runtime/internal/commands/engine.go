package commands

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/entries"
)

func engineCommands() map[string]command {
	// numeric returns a command whose arguments are all numbers.
	numeric := func(run func(*Shell, []int) error, names ...string) command {
		return command{run: func(s *Shell) {
			if n := s.numbers(names...); s.err == nil {
				s.err = run(s, n)
			}
		}}
	}
	all := map[string]command{
		"mc_mgrp_create": numeric(func(s *Shell, n []int) error { return s.sw.CreateMulticast(n[0]) }, "group"),
		"mc_mgrp_destroy": numeric(func(s *Shell, n []int) error {
			s.sw.DestroyMulticast(n[0])
			return nil
		}, "group"),
		"mc_node_create":        {run: (*Shell).createNode, cumulative: true},
		"mc_node_update":        {run: (*Shell).updateNode},
		"mc_node_destroy":       {run: (*Shell).destroyNode},
		"mc_node_associate":     numeric(func(s *Shell, n []int) error { return s.sw.Associate(n[0], n[1]) }, "group", "node"),
		"mc_node_dissociate":    numeric(func(s *Shell, n []int) error { return s.sw.Dissociate(n[0], n[1]) }, "group", "node"),
		"mc_set_lag_membership": {run: (*Shell).setLAG},

		"mirroring_add": numeric(func(s *Shell, n []int) error {
			return s.sw.SetSession(n[0], entries.Session{Replicas: []entries.Replica{{Port: n[1]}}})
		}, "session", "port"),
		"mirroring_add_mc": numeric(func(s *Shell, n []int) error {
			return s.sw.SetSession(n[0], entries.Session{ViaGroup: true, Group: n[1]})
		}, "session", "group"),
		"mirroring_delete": numeric(func(s *Shell, n []int) error { return s.sw.DeleteSession(n[0]) }, "session"),
	}
	for _, name := range []string{"mc_node_update", "mc_node_destroy", "mc_node_associate", "mc_node_dissociate"} {
		all[name] = command{run: all[name].run, namesNode: true}
	}
	return all
}

// list reads different numbers, none of them negative.
func (s *Shell) list(what string, words []string) []int {
	var numbers []int
	for _, word := range words {
		n := s.send(what, s.decimal(what, word), 32)
		if n < 0 {
			s.refuse("%s %d is negative", what, n)
		}
		numbers = append(numbers, n)
	}
	slices.Sort(numbers)
	for i := 1; i < len(numbers); i++ {
		if numbers[i] == numbers[i-1] {
			s.refuse("%s %d is listed twice", what, numbers[i])
		}
	}
	return numbers
}

// portsAndLAGs reads the rest of a line: ports, and after a bar link aggregation groups.
func (s *Shell) portsAndLAGs() (ports, lags []int) {
	words := s.rest()
	bar := slices.Index(words, "|")
	if bar < 0 {
		return s.list("port", words), nil
	}
	return s.list("port", words[:bar]), s.list("link aggregation group", words[bar+1:])
}

func (s *Shell) createNode() {
	s.need("rid")
	number := s.decimal("rid", s.word())
	ports, lags := s.portsAndLAGs()
	if rid := s.send("rid", number, 32); s.err == nil {
		_, s.err = s.sw.CreateNode(uint32(rid), ports, lags)
	}
}

func (s *Shell) updateNode() {
	s.need("node", "port")
	number := s.decimal("node", s.word())
	ports, lags := s.portsAndLAGs()
	if handle := s.send("node", number, 32); s.err == nil {
		s.err = s.sw.UpdateNode(handle, ports, lags)
	}
}

func (s *Shell) destroyNode() {
	s.exactly("node")
	if s.err != nil {
		return
	}
	if _, ok := pythonInt(s.args[0], 10); !ok {
		s.die("the node %q is not a decimal number", s.args[0])
	}
	if n := s.numbers("node"); s.err == nil {
		s.err = s.sw.DestroyNode(n[0])
	}
}

func (s *Shell) setLAG() {
	s.need("link aggregation group", "port")
	number := s.decimal("link aggregation group", s.word())
	ports := s.list("port", s.rest())
	if id := s.send("link aggregation group", number, 16); s.err == nil {
		s.err = s.sw.SetLAG(id, ports)
	}
}
