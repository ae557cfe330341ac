# Every constant of calibration and navigation is in the files.
readers: {AGRI: agri_l1, GHI: ghi_fy4b_l1}
