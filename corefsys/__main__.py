import sys

from corefsys.cli.main import main

sys.exit(main())
