"""Totals test results (TRX files), and fails if a test was skipped: CI has all that one needs but an OpenCL GPU."""
import sys
from collections import Counter
from xml.etree import ElementTree


def main(paths: list[str]) -> int:
    outcomes: Counter[str] = Counter()
    unexpected = 0
    for path in paths:
        for result in ElementTree.parse(path).findall(".//{*}UnitTestResult"):
            outcomes[result.attrib["outcome"]] += 1
            reason = result.findtext(".//{*}Message") or ""
            if result.attrib["outcome"] == "NotExecuted" and not reason.startswith("Needs a GPU: no usable opencl"):
                print(f"Skipped: {result.attrib['testName']}: {reason}")
                unexpected += 1
    print(f"{outcomes['Passed']} passed, {outcomes['Failed']} failed, {outcomes['NotExecuted']} skipped")
    return int(unexpected > 0 or outcomes["Failed"] > 0 or outcomes["Passed"] == 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
