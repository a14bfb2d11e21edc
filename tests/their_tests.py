"""Running the tests that another package ships."""

import os
import subprocess
import sys
from xml.etree import ElementTree


def outcomes(*arguments, **environment):
    """Return the names of the tests that passed, and the messages of those that failed by their names."""
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "--junitxml", "outcomes.xml"]
    subprocess.run([*command, "--pyargs", *arguments], env=os.environ | environment, capture_output=True)
    cases = list(ElementTree.parse("outcomes.xml").iter("testcase"))
    passed = [case.get("name") for case in cases if not len(case)]
    return passed, {
        case.get("name"): part.get("message") for case in cases for part in case if part.tag != "skipped"
    }
