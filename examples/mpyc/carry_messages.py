"""Plays one party of a lincirc protocol, and carries its messages over MPyC's connections.

There is one process for each party, in the order of the manifest. For an OLE through three servers, those
are the receiver, the sender and the servers, and each runs:

    python carry_messages.py FOLDER HOME [NAME=VALUE...] -I<its number> -P <host:port> ... (five in all)

HOME is a new folder for the party's state and mail. Outside one machine, give MPyC --ssl: the channels must be private.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from mpyc.runtime import mpc


def play(folder: Path, party: str, home: Path, inputs: list[str]) -> dict[str, Any]:
    command = [
        "lincirc",
        "play",
        folder,
        "--party",
        party,
        "--state",
        home / "state",
        "--mail",
        home / "mail",
        "--json",
    ]
    command += [word for value in inputs for word in ("--input", value)]
    report: dict[str, Any] = json.loads(
        subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, check=True).stdout
    )
    return report


async def deliver(sent: list[Path], mailboxes: list[str], inbox: Path) -> None:
    """Gives each party the files that lie in its folder of the others' mail."""
    for receiver, mailbox in enumerate(mailboxes):
        parcel = {path.name: path.read_bytes() for path in sent if path.parent.name == mailbox}
        for files in await mpc.transfer(parcel, receivers=receiver) or []:
            for name, contents in files.items():
                (inbox / Path(name).name).write_bytes(contents)


async def take_part(folder: Path, home: Path, inputs: list[str]) -> dict[str, Any]:
    roles = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["roles"]
    parties = [(role, index) for role in roles for index in range(role["count"])]
    mailboxes = [role["name"] if role["count"] == 1 else f"{role['name']}.{index}" for role, index in parties]
    role, index = parties[mpc.pid]
    inbox = home / "mail" / mailboxes[mpc.pid]
    inbox.mkdir(mode=0o700, parents=True, exist_ok=True)

    await mpc.start()
    while True:
        report = play(folder, f"{role['name']}:{index}", home, inputs)
        await deliver([Path(path) for path in report["sent"]], mailboxes, inbox)
        if not any(await mpc.transfer(bool(report["sent"]))):
            break
    await mpc.shutdown()
    return {"done": report["done"], "outputs": report["outputs"]}


def main() -> None:
    # MPyC has taken its own options out of the arguments.
    folder, home, *inputs = sys.argv[1:]
    print(json.dumps(mpc.run(take_part(Path(folder), Path(home), inputs))))


if __name__ == "__main__":
    main()
