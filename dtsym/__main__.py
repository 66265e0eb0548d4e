from dtsym.cli import main

main()
