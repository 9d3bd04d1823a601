"""`write RESULT_DIR TARGET_DIR VIEW...` writes VIEW.png for each view; `show RESULT_DIR VIEW` opens one."""

import sys
from argparse import ArgumentParser
from pathlib import Path

from columnfe.errors import ColumnfeError
from columnfe.postprocess.files.store import VIEWS, read_result
from columnfe.postprocess.pictures.subject import Subject
from columnfe.postprocess.pictures.views import write_pictures
from columnfe.postprocess.pictures.window import show_window


def main() -> None:
    parser = ArgumentParser(prog="python -m columnfe.postprocess.pictures", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    write, show = commands.add_parser("write"), commands.add_parser("show")
    write.add_argument("folder", type=Path)
    write.add_argument("target", type=Path)
    write.add_argument("views", nargs="+", choices=VIEWS)
    show.add_argument("folder", type=Path)
    show.add_argument("view", choices=VIEWS)
    arguments = parser.parse_args()
    try:
        subject = Subject(read_result(arguments.folder))
        if arguments.command == "write":
            write_pictures(subject, arguments.target, arguments.views)
        else:
            show_window(subject, arguments.view)
    except ColumnfeError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
