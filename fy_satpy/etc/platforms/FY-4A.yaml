# Every constant of calibration and navigation is in the files.
readers: {AGRI: agri_l1}
