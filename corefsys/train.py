"""``python -m corefsys.train +dataset=czech_pdt``"""

from corefsys.training.command import main

if __name__ == "__main__":
    main()
