package table

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A Pass says what a scan decodes.
type Pass struct {
	Modes     []Mode // one for each column, attached ones included
	Missing   *MissingMarks
	Threads   int
	Progress  func(done float64)
	FirstOnly bool // stop after one block
	Entries   bool // give each block its Entries
}

// InOrder runs f once every earlier block has had its turn. A visitor may call it once.
type InOrder func(f func() error) error

// Scan decodes the blocks of t and visits them, several at a time. Blocks do not
// depend on the number of threads, and the error is that of the earliest block.
func (t *Table) Scan(ctx context.Context, pass Pass, visit func(b *Block, inOrder InOrder) error) error {
	threads := parallel.Threads(pass.Threads)
	s := &scan{Pass: pass, table: t, visit: visit}
	if err := s.start(threads); err != nil {
		return err
	}
	defer s.cursor.Close()
	s.turn.L = &s.mutex
	var workers sync.WaitGroup
	for range threads - 1 {
		workers.Go(func() { s.work(ctx) })
	}
	s.work(ctx)
	workers.Wait()
	if s.err != nil || pass.FirstOnly {
		return s.err
	}
	if s.records {
		t.Cache.modes = slices.Clone(pass.Modes[:len(t.Names)])
	}
	if t.Odd = s.odd; t.Attached != nil && !t.Attached.Inline && s.rows != len(t.Attached.Lines) {
		return fmt.Errorf("there are %d rows, but the file of responses has %d", s.rows, len(t.Attached.Lines))
	}
	return nil
}

// The steps that blocks take in order.
const (
	numbering = iota
	visiting
	finishing
)

type scan struct {
	Pass
	table *Table
	visit func(*Block, InOrder) error
	rows  int
	odd   Oddities

	records bool // the blocks go to the table's cache

	reading sync.Mutex
	cursor  Cursor
	taken   int
	ended   bool

	mutex sync.Mutex
	turn  sync.Cond
	next  [finishing + 1]int // the block whose turn it is at each step
	err   error
}

// start replays the cache if that will do. Otherwise a whole pass takes the place of the one in it.
func (s *scan) start(threads int) (err error) {
	t := s.table
	if t.Cached(s.Modes) {
		s.cursor = &replay{cache: t.Cache}
		return nil
	}
	if s.records = t.Cache != nil && !s.FirstOnly; s.records {
		t.Cache.Clear()
	}
	s.cursor, err = t.Start(threads)
	return err
}

func (s *scan) work(ctx context.Context) {
	b, record := new(Block), new(packer)
	if s.Entries {
		b.Entries = new(Entries)
	}
	for {
		ticket, decode, ok := s.take(ctx, b)
		if !ok {
			return
		}
		err := Guard(decode)
		if err == nil && s.records {
			record.pack(b, len(s.table.Names))
		}
		err = s.step(numbering, ticket, err, func() error {
			if s.number(b); s.records {
				return s.table.Cache.file.Add(&record.Writer)
			}
			return nil
		})
		visited := false
		inOrder := func(f func() error) error {
			visited = true
			return s.step(visiting, ticket, nil, f)
		}
		if err == nil && s.attach(b) {
			s.erase(b)
			err = s.visit(b, inOrder)
		}
		if !visited {
			err = s.step(visiting, ticket, err, func() error { return nil })
		}
		if s.step(finishing, ticket, err, func() error { return s.report(b) }) != nil {
			return
		}
	}
}

// take reads the next block. A failure to read is left for decode to report in its turn.
func (s *scan) take(ctx context.Context, b *Block) (ticket int, decode func() error, ok bool) {
	for start := time.Now(); !s.reading.TryLock(); runtime.Gosched() { // as in step
		if time.Since(start) > time.Millisecond {
			s.reading.Lock()
			break
		}
	}
	defer s.reading.Unlock()
	if s.ended {
		return 0, nil, false
	}
	if b.Columns == nil {
		b.Columns = make([]Column, len(s.Modes))
		for j, mode := range s.Modes {
			b.Columns[j].Mode = mode
		}
	}
	err := ctx.Err()
	if err == nil {
		err = Guard(func() (err error) {
			decode, err = s.cursor.Next(b)
			return err
		})
	}
	if s.ended = err != nil || s.FirstOnly; err == io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
		return 0, nil, false
	} else if err != nil {
		decode = func() error { return err }
	}
	s.taken++
	return s.taken - 1, decode, true
}

// step waits for a block's turn, and runs f unless that block or an earlier one
// has failed. From the visiting step on, a failure ends the scan.
func (s *scan) step(step, ticket int, err error, f func() error) error {
	s.mutex.Lock()
	// A turn usually comes sooner than a sleeping goroutine could be woken.
	for start := time.Now(); s.next[step] != ticket && time.Since(start) < time.Millisecond; {
		s.mutex.Unlock()
		runtime.Gosched()
		s.mutex.Lock()
	}
	for s.next[step] != ticket {
		s.turn.Wait()
	}
	if s.err != nil {
		err = s.err
	}
	s.mutex.Unlock()
	if err == nil {
		err = f()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if step >= visiting && s.err == nil {
		s.err = err
	}
	s.next[step]++
	s.turn.Broadcast()
	return err
}

func (s *scan) number(b *Block) {
	s.odd.merge(b)
	b.Index = b.Index[:0]
	for range b.Lines {
		b.Index = append(b.Index, s.rows)
		s.rows++
	}
}

// attach fills the attached columns, and reports whether there is a block to visit.
func (s *scan) attach(b *Block) bool {
	f := s.table.Attached
	if f == nil || f.Inline || b.Rows() == 0 {
		return b.Rows() > 0
	}
	if b.Index[b.Rows()-1] >= len(f.Lines) {
		return false
	}
	for j := range f.Names {
		c := &b.Columns[len(s.table.Names)+j]
		for i, row := range b.Index {
			c.SetText(i, f.Cell(row, j))
		}
	}
	return true
}

// erase takes out the rows to omit, and the marks for missing values.
func (s *scan) erase(b *Block) {
	for _, row := range s.table.Omit {
		if i, found := slices.BinarySearch(b.Index, row); found {
			marked := make([]bool, b.Rows())
			marked[i] = true
			b.Remove(marked)
		}
	}
	for j := 0; j < len(b.Columns) && s.Missing != nil; j++ {
		s.Missing.erase(&b.Columns[j])
	}
}

func (s *scan) report(b *Block) error {
	if s.Progress != nil && !s.FirstOnly {
		s.Progress(b.Done)
	}
	return nil
}
