café   	
	
 	


