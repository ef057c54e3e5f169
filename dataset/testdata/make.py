"""Writes the test files with NumPy, SciPy, pandas, pyarrow, openpyxl and XlsxWriter.

Run it in this folder: python make.py
"""

import datetime
import decimal
import pathlib

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import scipy.io
import scipy.sparse
import xlsxwriter

# Every cell of the matrix is exact in every dtype, float16 and uint8 included.
MATRIX = np.array([[1, 0, 3], [0, 0, 120], [4, 5, 0], [0, 7, 2]])
SIGNED = np.array([[0, -1.5, 2], [1.5, 0, -0.25], [-2, 0.25, 0]])


def arrays() -> None:
    for dtype in ["<f8", ">f8", "<f4", "<f2", "<i8", ">i4", "<i2", "i1", "<u8", "<u4", ">u2", "u1"]:
        name = dtype.replace("<", "").replace(">", "big-")
        np.save(f"matrix-{name}.npy", MATRIX.astype(dtype))
    np.save("matrix-fortran.npy", np.asfortranarray(MATRIX, dtype=float))
    with open("matrix-version3.npy", "wb") as file:
        np.lib.format.write_array(file, MATRIX, version=(3, 0))
    np.savez_compressed("matrix-dense.npz", MATRIX)
    for layout in ["csr", "csc", "coo"]:
        scipy.sparse.save_npz(
            f"matrix-{layout}.npz", scipy.sparse.coo_array(MATRIX).asformat(layout)
        )
    scipy.io.mmwrite("matrix-array.mtx", MATRIX)
    scipy.io.mmwrite("matrix-coordinate.mtx", scipy.sparse.coo_array(MATRIX))
    np.save("signed-f2.npy", SIGNED.astype("f2"))
    scipy.io.mmwrite("signed-array.mtx", SIGNED, symmetry="skew-symmetric")
    scipy.io.mmwrite(
        "signed-coordinate.mtx", scipy.sparse.coo_array(SIGNED), symmetry="skew-symmetric"
    )
    np.save("response.npy", np.array([0.5, -1, 2, 3]))
    np.save("labels.npy", np.array(["dög", "cat", "cat", "dög"]))
    np.save("bytes.npy", np.array([b"caf\xe9", b"caf\xe8", b"caf\xe8", b"tea"]))
    np.save("flags.npy", np.array([True, False, False, True]))
    np.save("complex.npy", MATRIX.astype(complex))


def parquet(clean: pd.DataFrame) -> None:
    clean.set_axis([f"r{i}" for i in range(len(clean))]).to_parquet("clean-pandas.parquet")
    rows = len(clean)
    typed = {
        "age": pa.array(clean.age, pa.uint8()),
        "price": pa.array([decimal.Decimal(str(v)) for v in clean.price], pa.decimal128(12, 2)),
        "share": pa.array(clean.share, pa.float32()),
        "town": pa.array(clean.town).dictionary_encode(),
        "day": pa.array([datetime.date(2024, 1, 1 + i) for i in range(rows)]),
        "time": pa.array([1_700_000_000_000 + i for i in range(rows)], pa.timestamp("ms")),
        "list": pa.array([[1, 2]] * rows),
        "none": pa.array([None] * rows, pa.float64()),
        "member": pa.array(clean.member),
        "y": pa.array(clean.y),
    }
    pq.write_table(pa.table(typed), "clean-typed.parquet", row_group_size=4, compression="zstd")
    with pa.ipc.new_stream("clean-typed.arrows", pa.table(typed).schema) as stream:
        stream.write_table(pa.table(typed), max_chunksize=4)


def frames(clean: pd.DataFrame) -> None:
    clean.to_csv("clean.csv.bz2", index=False)
    clean.to_csv("clean.csv.xz", index=False)
    levels = clean.set_axis(pd.MultiIndex.from_product([[5, 6], [0, 1, 2]]))
    pyarrow.feather.write_feather(levels, "clean-levels.feather")
    levels.to_excel("clean-levels.xlsx", startrow=7, startcol=9)
    clean.rename_axis("__null_dask_index__").to_parquet("clean-dask.parquet", index=True)
    clean.to_parquet("parts", partition_cols=["town"], basename_template="part.{i}.parquet")
    codes = pd.DataFrame(
        {
            "site": pd.Categorical([3, 1, 3, 2]),
            "text": ["10", "2.5", "10", "7"],
            "bytes": [b"caf\xe9", b"caf\xe8", "café".encode(), b"caf\xe9"],
            "day": pd.to_datetime(["2020-01-01", "2020-02-01"] * 2),
            "y": [1.0, 2, 3, 5],
        },
        pd.RangeIndex(10, 18, 2, name="id"),
    )
    codes.to_parquet("codes.parquet")
    pyarrow.feather.write_feather(codes, "codes.feather", compression="zstd")


def page_of_nulls() -> None:
    """Flag the middle one of three pages, which has no body, as compressed."""
    table = pa.table({"x": [1.0, 2, None, None, 5, 6], "y": range(6)})
    pages = {"data_page_version": "2.0", "data_page_size": 1, "max_rows_per_page": 2}
    path = pathlib.Path("nulls.parquet")
    pq.write_table(table, path, use_dictionary=False, write_statistics=False, **pages)
    content = bytearray(path.read_bytes())
    counts = content.index(b"\x15\x04\x15\x04\x15\x04")  # 2 values, 2 nulls, 2 rows
    content[content.index(b"\x15\x00\x12", counts) + 2] = 0x11
    path.write_bytes(content)


def marked_up() -> None:
    with xlsxwriter.Workbook("markup.xlsx", {"date_1904": True}) as book:
        day, code = (book.add_format({"num_format": f}) for f in ["d mmm", "00000"])
        sheet = book.add_worksheet("merged")
        sheet.merge_range("A1:E1", "Survey")
        sheet.write_row("B3", ["kind", "day", "zip", "y"])
        sheet.merge_range("B4:B6", "u")
        sheet.write("B7", "v")
        sheet.write_column("C4", [datetime.date(2020, m, 1) for m in [1, 1, 2, 2]], day)
        sheet.write_column("D4", [501, 10001, 501, 501], code)
        sheet.write_column("E4", [1, 2, 3, 5])
        columns = [{"header": name, "total_function": "max"} for name in "xy"]
        declared = {"data": [[1, 2], [3, 5]], "columns": columns, "total_row": True}
        book.add_worksheet("declared").add_table("C2:D5", declared)
        sheet = book.add_worksheet("stray")
        sheet.write_column("A1", ["x", *range(250)])
        sheet.write_column("B1", ["y", *[1] * 250])
        sheet.write("A240", datetime.date(2024, 5, 1), day)


def workbook(clean: pd.DataFrame) -> None:
    book = openpyxl.Workbook()
    notes = book.worksheets[0]
    notes.append(["Notes"])
    notes.append(["The data is on the next sheet."])
    sheet = book.create_sheet("Data")
    sheet.append(["Survey, second wave"])
    sheet.append([])
    sheet.append([*clean.columns, "day"])
    for i, row in enumerate(clean.astype(object).itertuples(index=False)):
        sheet.append([*row, datetime.date(2024, 1, 1 + i)])
        sheet.cell(4 + i, 2).number_format = "#,##0"
        sheet.cell(4 + i, 3).number_format = "0%"
    book.save("clean.xlsx")


if __name__ == "__main__":
    table = pd.read_csv("clean.csv")
    arrays()
    parquet(table)
    workbook(table)
    frames(table)
    page_of_nulls()
    marked_up()
