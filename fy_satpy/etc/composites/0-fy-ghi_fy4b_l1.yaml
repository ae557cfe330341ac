!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-ghi, Custom-ghi_fy4b_l1]
