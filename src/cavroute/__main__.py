from cavroute.cli import main

main(prog_name="cavroute")
