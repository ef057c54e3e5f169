package sums

import (
	"os/signal"
	"strings"
	"syscall"
	"testing"
)

// A limit on the size of files stands in for a full disk.
func TestASpoolThatRunsOutOfRoomSaysSoAndKeepsItsRows(t *testing.T) {
	var spool Spool
	defer spool.Close()
	x, _, r := draw(t, 5000, false, kindsOfValue[2])
	var limit syscall.Rlimit
	if err, other := spool.Add(t.Context(), x, r, nil), syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil || other != nil {
		t.Fatal(err, other)
	}
	signal.Ignore(syscall.SIGXFSZ)
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(spool.Size() * 3 / 2), Max: limit.Max}); err != nil {
		t.Fatal(err)
	}
	blocks, err := spool.Len(), spool.Add(t.Context(), x, r, nil)
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	if err == nil || !strings.Contains(err.Error(), "set TMPDIR to a folder with room") || spool.Rows != 5000 || spool.Len() != blocks {
		t.Fatalf("got %v, with %d rows left", err, spool.Rows)
	}
	if err := spool.Add(t.Context(), x, r, nil); err != nil {
		t.Fatal(err)
	}
	if b, err := spool.Read(blocks, new(Buffer)); err != nil || b.First != 5000 || b.Response.Y[1] != r.Y[1] {
		t.Errorf("the next block is %+v, %v", b, err)
	}
}
