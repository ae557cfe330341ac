from fy_satpy.cli import main

if __name__ == "__main__":
    main()
