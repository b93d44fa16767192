from fjsp.cli import main

main()
