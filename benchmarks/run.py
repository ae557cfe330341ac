"""Time a fresh install of fy-satpy against Satpy, on full-size files. Run nothing beside it."""

import argparse
import tempfile
from pathlib import Path

import folders
import long_archive
import scaling
import viewer
import warm
import whole
from jobs import JOBS, REFERENCE
from measuring import install

_TABLES = ("whole", "warm", "scaling", "folders", "awx", "viewer")


def main() -> None:
    known = list(dict.fromkeys([*whole.CASES, *JOBS, "scaling", "folders", "awx", "viewer"]))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(known)} (default: all)")
    parser.add_argument("--table", action="append", choices=_TABLES, help="print only this table; repeatable")
    parser.add_argument("--samples", type=Path, help="keep the samples in this folder, for another run")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    chosen, tables = options.jobs or known, options.table or _TABLES
    if unknown := set(chosen) - set(known):
        parser.error(f"unknown job {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        root = options.samples or scratch / "samples"
        install(scratch / "site")
        for table, report, jobs in (("whole", whole.report, whole.CASES), ("warm", warm.report, JOBS)):
            if table in tables and (names := [name for name in jobs if name in chosen]):
                report(names, root, scratch, options.repeats)
        if "scaling" in tables and "scaling" in chosen:
            scaling.report(root, scratch)
        if "folders" in tables and "folders" in chosen:
            folders.report(root, scratch, options.repeats)
        if "awx" in tables and "awx" in chosen:
            long_archive.report(root, scratch, options.repeats)
        if "viewer" in tables and "viewer" in chosen and REFERENCE.is_dir():
            viewer.report(root, scratch, options.repeats)


if __name__ == "__main__":
    main()
