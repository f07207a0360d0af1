package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// networks times the networks of testdata, fat trees of growing size, and a ring of ONOS's fabric.
// It also times those in the folder "networks" of -real, if there is one. All are read from their compiled JSON.
func (b *bench) networks() error {
	header("network", "verdict", "settled by", "time", "memory")
	if err := b.listedNetworks(b.path("testdata", "networks")); err != nil {
		return err
	}
	if b.realDir != "" {
		if err := b.listedNetworks(filepath.Join(b.realDir, "networks")); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, k := range []int{4, 8, 16} {
		for _, drift := range []string{"", "tenant", "telemetry"} {
			if err := b.fatTree(k, drift); err != nil {
				return err
			}
		}
	}
	if b.corpus == "" {
		return nil
	}
	return b.fabricRing()
}

// listedNetworks checks each line of a folder's expected.tsv.
func (b *bench) listedNetworks(dir string) error {
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return err
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cell := strings.Split(line, "\t")
		if err := b.network(filepath.Base(cell[0])+"/"+cell[1], filepath.Join(dir, cell[0]), cell[1], cell[2]); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) network(name, dir, policy, want string) error {
	// Without a PATH there is no p4c, and so p4ifc reads the JSON.
	path := os.Getenv("PATH")
	defer os.Setenv("PATH", path) //nolint:errcheck // the name is valid
	if err := os.Setenv("PATH", ""); err != nil {
		return err
	}
	got, err := b.check(1, filepath.Join(dir, "topology.json"), filepath.Join(dir, policy))
	if err != nil {
		return err
	}
	if got.Verdict != want {
		got.Verdict += " (WRONG)"
	}
	row(name, got.Verdict, got.Engine, got.time(), got.memory())
	return nil
}

// fatTree checks a fat tree of switches with k ports. If drift is set, one entry makes it leak.
func (b *bench) fatTree(k int, drift string) error {
	dir := filepath.Join(b.work, fmt.Sprint("fat-tree-", k, drift))
	args := []string{b.path("testdata", "networks", "fat-tree", "generate"), fmt.Sprint(k), dir}
	name, want := fmt.Sprintf("fat tree of %d switches", 5*k*k/4), "secure"
	if drift != "" {
		args, name, want = append(args, "--drift", drift), name+", "+drift+" drift", "leak"
	}
	if out, err := exec.Command(b.python, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("writing a fat tree: %w: %s", err, out)
	}
	return b.network(name, dir, "policy.ifc", want)
}

// fabricRing checks ten switches in a ring, each with two hosts and no entries.
func (b *bench) fabricRing() error {
	const size = 10
	type options struct {
		Program string `json:"program,omitempty"`
	}
	ring := struct {
		Hosts    map[string]options `json:"hosts"`
		Switches map[string]options `json:"switches"`
		Links    [][2]string        `json:"links"`
	}{Hosts: map[string]options{}, Switches: map[string]options{}}
	for i := 1; i <= size; i++ {
		name := fmt.Sprint("s", i)
		ring.Switches[name] = options{filepath.Join(b.corpus, "large", "fabric-full"+compiledSuffix)}
		ring.Links = append(ring.Links, [2]string{name + "-p3", fmt.Sprintf("s%d-p4", i%size+1)})
		for port, kind := range []string{"hred", "hblue"} {
			host := fmt.Sprint(kind, i)
			ring.Hosts[host] = options{}
			ring.Links = append(ring.Links, [2]string{host, fmt.Sprintf("%s-p%d", name, port+1)})
		}
	}
	text, err := json.Marshal(ring)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(b.work, "topology.json"), text, 0o600); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(b.work, "ring.ifc"), []byte(ringPolicy), 0o600); err != nil {
		return err
	}
	return b.network("ring of 10 switches of ONOS's fabric, by contracts", b.work, "ring.ifc", "secure")
}

const ringPolicy = `
at switches {
    input { standard_metadata.enq_qdepth, standard_metadata.deq_qdepth : high; }
    table tb_int_insert { otherwise -> nop(); }
}
at hosts { output hosts { packet : low; } }
`
