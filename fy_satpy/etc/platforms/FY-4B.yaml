# Every constant of calibration and navigation is in the files.
readers: {AGRI: agri_l1, GHI: ghi_fy4b_l1}

# A format document of this satellite stands behind the `documented` lists of its reader.
is_documented: true
