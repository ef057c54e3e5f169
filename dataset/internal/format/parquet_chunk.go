package format

import (
	"bufio"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// A chunkReader reads a column of a row group. It gets past the pages of nothing but
// nulls that some writers flag as compressed though they have no body, on which parquet-go fails.
type chunkReader struct {
	values parquet.ColumnChunkValueReader
	file   *parquet.File
	meta   *format.ColumnMetaData
	read   int // values so far
	nulls  int // left of such a page
}

func (r *chunkReader) ReadValues(values []parquet.Value) (n int, err error) {
	if r.nulls == 0 {
		if n, err = r.values.ReadValues(values); n == 0 {
			r.nulls = r.nullPageAt(r.read)
		}
	}
	if r.nulls > 0 {
		n, err = min(r.nulls, len(values)), nil
		clear(values[:n]) // the zero Value is null
		r.nulls -= n
	}
	r.read += n
	return n, err
}

// nullPageAt returns the size of the page that starts with that value if it has only nulls, or else 0.
func (r *chunkReader) nullPageAt(value int) int {
	start := r.meta.DataPageOffset
	if r.meta.DictionaryPageOffset > 0 {
		start = min(start, r.meta.DictionaryPageOffset)
	}
	chunk := bufio.NewReader(io.NewSectionReader(r.file, start, r.meta.TotalCompressedSize))
	decoder := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(chunk))
	for seen := 0; seen <= value; {
		var header format.PageHeader
		if decoder.Decode(&header) != nil {
			break
		}
		page := header.DataPageHeaderV2.V
		if seen == value && page.NumValues > 0 && page.NumNulls == page.NumValues {
			return int(page.NumValues)
		}
		seen += int(page.NumValues) + int(header.DataPageHeader.V.NumValues)
		_, _ = chunk.Discard(int(header.CompressedPageSize)) // the next header shows a failure
	}
	return 0
}
