from innsat_client.command import main

main()
