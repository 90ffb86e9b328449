"""Export a code, verify the file, then change one word and see the verifier name it."""

import tempfile
from pathlib import Path

from dnacode import lexicode, read, verify

code = lexicode(12, 6, 6, order="factored")

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "code.fasta")
    code.save(path)
    assert read(path) == code
    print(verify(path))

    nearly_the_first = code[0][:-1] + code[0][-1].translate(str.maketrans("ACGT", "TGCA"))
    path.write_text(path.read_text().replace(code[-1], nearly_the_first))
    report = verify(path)
    print(f"\nWith the last word changed to {nearly_the_first}: {'OK' if report.ok else 'FAILED'}")
    for violation in report.violations:
        print(f"  {violation}")
